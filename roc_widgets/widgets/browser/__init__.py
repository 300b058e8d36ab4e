"""Small widgets with a script of their own, for what ipywidgets lacks."""
