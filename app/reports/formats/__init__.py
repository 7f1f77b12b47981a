"""A case as a page or a file."""
