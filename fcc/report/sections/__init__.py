"""The parts of the report that follow the store."""
