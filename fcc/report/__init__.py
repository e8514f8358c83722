"""Charts, tables, claims and rendering. Everything here reads views, and nothing else."""
