"""The value of a project's choices."""
