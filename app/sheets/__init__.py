"""Spreadsheets: values for a cell, and requests from CSV and XLSX files."""
