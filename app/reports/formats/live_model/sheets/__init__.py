"""One module for each sheet. A row may name any other row, on any sheet."""
