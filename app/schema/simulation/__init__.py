"""What every Monte Carlo kind shares."""
