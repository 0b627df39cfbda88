"""A review as terminal text, JSON, HTML, a workbook and draft data requests."""
