"""The names of the decoders."""

NEAREST_DECODERS = ("hard", "hard-random")  # Their decisions hold at every noise level.
HARD_DECODERS = (*NEAREST_DECODERS, "hard-map")
SOFT_DECODERS = ("soft", "soft-map")
DECODERS = ("soft", *NEAREST_DECODERS, "soft-map", "hard-map")
