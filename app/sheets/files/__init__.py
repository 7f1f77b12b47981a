"""From bytes to a grid of cells. Nothing here guesses what a cell means."""
