"""PDFs and scans to a grid."""
