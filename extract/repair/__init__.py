"""Damage done in conversion: mended where that is certain, marked where it is not."""
