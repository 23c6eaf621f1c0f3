"""Separable least squares, comparison, validation and uncertainty."""
