"""Printed formulas: from the words on the page to expressions over cells."""
