"""The question Groups."""
