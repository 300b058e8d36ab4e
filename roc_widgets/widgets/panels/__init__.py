"""Panels lay out controls and show results. None holds statistics or knows another."""
