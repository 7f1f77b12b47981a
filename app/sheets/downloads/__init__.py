"""The starter workbook and the templates."""
