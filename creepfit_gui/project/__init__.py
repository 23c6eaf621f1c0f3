"""The saved document and the report."""
