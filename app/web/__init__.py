"""The start page: its template, words, scripts and styles."""
