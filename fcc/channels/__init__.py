"""The channels. Each is one module here that defines `CHANNEL`, and one name in this list."""

CHANNELS = ("awgn", "rayleigh", "bsc", "bec", "z")
