"""Whole jobs that span the layers below: an ingest, a design, a check."""
