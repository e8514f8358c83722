"""The channels and their noise. Each is one module that defines `CHANNEL`, and one name here."""

CHANNELS = ("awgn", "rayleigh", "bsc", "bec", "z")
