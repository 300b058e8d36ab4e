"""The kinds of file that can be written, by name."""

FIGURE_FORMATS = ("svg", "pdf", "png", "tiff")
FORMATS = ("text", "json", "html", "csv", "cutoffs", "xlsx", *FIGURE_FORMATS, "flow")
