"""A guarantee as a strip of options."""
