"""Statistics on NumPy, SciPy and pandas. The public names are those of `roc_widgets`."""
