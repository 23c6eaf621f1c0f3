"""One declaration per model, a file per family, and the registry."""
