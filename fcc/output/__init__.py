"""Text and files that leave fcc."""
