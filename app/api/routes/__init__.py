"""One module for each group of routes. A module that defines `router` is served."""
