"""What a case says, whatever the format: outline, titles, tables and values."""
