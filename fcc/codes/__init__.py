"""Functions, codes and their distances. Nothing here knows of a channel."""
