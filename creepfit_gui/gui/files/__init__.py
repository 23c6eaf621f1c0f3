"""The window's file handling: loading data, saving projects, and writing outputs."""
