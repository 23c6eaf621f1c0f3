"""The desktop window. All Qt code lives here."""
