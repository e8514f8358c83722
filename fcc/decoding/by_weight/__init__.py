"""Decoders for codes by weight. Each decides on a weight, and the message follows from that."""
