"""Single points of a curve."""
