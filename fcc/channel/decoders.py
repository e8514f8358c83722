"""The names of the decoders."""

HARD_DECODERS = ("hard", "hard-random")
DECODERS = ("soft", *HARD_DECODERS, "soft-map")
