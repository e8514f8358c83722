"""Three ways to an error rate: exact sums, Monte Carlo and importance sampling."""
