"""What a user's table means: a code or a function. `formats/` reads the bytes."""
