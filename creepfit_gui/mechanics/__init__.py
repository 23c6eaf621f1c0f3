"""Chains, spectra, creep and relaxation, time stepping. Days and MPa throughout."""
