"""Creep models of aging concrete."""
