"""The tabs in the middle of the window: controls above a figure."""
