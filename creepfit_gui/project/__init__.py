"""The project: its contents, its file, the choices for a fit, and the sample data."""
