"""Monte Carlo of 64 frames at once."""
