"""A report or a brief as a Word file."""
