"""Separable least squares: the design matrix, its linear and nonlinear parts."""
