"""How a curve is estimated."""
