"""Predicted risks: their calibration, their Brier scores and their net benefit."""
