"""The error rates of codes that list their codewords."""
