"""Maximum-likelihood decoders for long linear codes. Each works on the syndrome."""
