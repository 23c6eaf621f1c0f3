"""The export formats of the solvers, with a module for each solver."""
