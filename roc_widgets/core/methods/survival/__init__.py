"""Markers over the whole of a follow-up: the AUC at each time, and Harrell's C."""
