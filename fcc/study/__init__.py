"""Whole jobs that drive the layers below: an ingest, and a design."""
