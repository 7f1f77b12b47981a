"""A case as people read it: a page with charts, tables as CSV, a workbook, and the start page."""
