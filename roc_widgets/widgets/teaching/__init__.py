"""Widgets for teaching, on simulated data whose truth is known."""
