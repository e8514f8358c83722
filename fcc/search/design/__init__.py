"""One code with few parity bits, and the proof that fewer cannot do."""
