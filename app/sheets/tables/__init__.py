"""From a grid to a table: where it is, its timeline, and the role of each line. Nothing here knows a field."""
