"""The decoders of codes that list their codewords."""
