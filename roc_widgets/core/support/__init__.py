"""Errors, checks of options, arrays, threads and how numbers are written."""
