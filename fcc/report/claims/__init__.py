"""The claims of arXiv:2601.10135, judged by the store."""
