"""Words in both languages: text, warnings and refusals."""
