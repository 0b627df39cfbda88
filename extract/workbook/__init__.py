"""Workbooks to a grid."""
