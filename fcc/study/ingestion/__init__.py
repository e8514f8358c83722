"""An ingest: which codes, what the store lacks, who computes it, and when to stop."""
