"""The kind `public-accounts`: a project on the government's books."""
