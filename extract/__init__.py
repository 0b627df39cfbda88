"""Files to filings. Readers differ only until the grid."""
