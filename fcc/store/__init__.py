"""The DuckDB file: opening, migrating, appending, querying and merging."""
