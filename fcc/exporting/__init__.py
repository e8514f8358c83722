"""An encoder and a decoder in C. The C itself is in `templates/`."""
