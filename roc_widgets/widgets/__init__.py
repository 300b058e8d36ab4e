"""The explorer, on ipywidgets and bqplot. The public names are those of `roc_widgets`."""
