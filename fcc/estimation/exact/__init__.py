"""Error counts of the hard decoders, summed over all that can be received."""
