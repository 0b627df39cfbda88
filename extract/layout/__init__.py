"""Any grid to exhibits."""
