"""The financial model of a concession."""
