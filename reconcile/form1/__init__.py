"""FERC Form 1: its sources, its citations, and tie-outs against it."""
