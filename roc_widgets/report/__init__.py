"""Results put into words, for the screen and for reports."""
