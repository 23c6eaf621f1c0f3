"""Fitting models to creep, relaxation and shrinkage: the settings, the methods and the results."""
