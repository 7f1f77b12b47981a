"""Costs of capital, factor regressions, risk premiums and fitted laws."""
