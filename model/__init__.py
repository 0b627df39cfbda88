"""A filing's records, and the formulas that recompute it."""
