"""From a grid to a request: the table, its lines, its timeline and its fields."""
