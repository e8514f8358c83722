"""One class for each kind of function and of code."""
