"""Charts as inline SVG. Matplotlib draws the shapes; the words stay text, for the browser to set."""
