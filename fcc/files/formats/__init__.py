"""From a file's bytes to tables of cells: a module for each notation."""
