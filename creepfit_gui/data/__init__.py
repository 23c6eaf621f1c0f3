"""Curves, units, reading tables and reducing raw readings."""
