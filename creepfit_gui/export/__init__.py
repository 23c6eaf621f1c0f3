"""Exporting a fit as a block of text for a solver, and reading the text back to check it."""
