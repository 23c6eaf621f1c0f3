"""Drawings of data and fits. No Qt here: they are built on worker threads."""
