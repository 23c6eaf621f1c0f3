"""The Qt code that paints a `Drawing` or a model's sketch, on screen or into a picture."""
