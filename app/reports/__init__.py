"""A case as people read it: what it says, its charts, and the formats that carry them."""
