"""A range for the fair return."""
