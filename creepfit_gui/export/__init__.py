"""Solver input blocks, a file per solver."""
