"""Discounting, annuities, rates of return and payback."""
