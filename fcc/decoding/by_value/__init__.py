"""Decoders for codes by value. The function's decision diagram is their trellis."""
