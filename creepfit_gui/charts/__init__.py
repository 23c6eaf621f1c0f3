"""Plots and small tables as plain values. They use no Qt, so worker threads can build them."""
