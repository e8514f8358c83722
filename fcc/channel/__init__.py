"""BPSK over AWGN: noise, decoders and error counts. Nothing here knows of the store."""
