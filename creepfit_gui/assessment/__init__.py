"""How far a fit can be trusted: hold-out, physical checks, recommendation and bands."""
