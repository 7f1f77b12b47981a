"""What a portfolio case says."""
