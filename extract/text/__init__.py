"""Converted text to a grid."""
