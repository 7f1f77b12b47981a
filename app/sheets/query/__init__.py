"""URL parameters, and values for a cell."""
