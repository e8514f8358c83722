"""The report and single figures, for any store. Every number comes from a view."""
