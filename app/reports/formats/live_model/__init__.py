"""A project as a workbook of live formulas: a second implementation of the concession model.

`sheets` states the rows, `calculation` gives them values, and `file` writes both.
"""
