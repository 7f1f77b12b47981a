"""Charts, as inline SVG for a page and as pictures for a Word file."""
