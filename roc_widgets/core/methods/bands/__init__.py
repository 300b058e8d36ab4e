"""Confidence bands for a curve."""
