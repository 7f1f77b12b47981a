"""The weighted average cost of capital."""
