"""Extract, recompute and reconcile FERC formula-rate filings."""
