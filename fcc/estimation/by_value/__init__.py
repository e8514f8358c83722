"""The error rates of codes by value, and the messages of any function by diagram."""
