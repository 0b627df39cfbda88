"""Many filings in one SQLite file."""
