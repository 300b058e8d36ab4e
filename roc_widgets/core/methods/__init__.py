"""A file for each paper or question."""
