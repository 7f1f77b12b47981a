"""A concession on many paths of demand, through default and termination, as the government sees it."""
