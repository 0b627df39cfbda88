"""Formulas that a filing does not print, worked out from its layout."""
