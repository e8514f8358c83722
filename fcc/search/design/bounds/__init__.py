"""Proofs that fewer parity symbols cannot do."""
