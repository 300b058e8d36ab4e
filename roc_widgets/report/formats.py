"""The kinds of file that can be written, by name."""

FIGURE_FORMATS = ("svg", "pdf", "png", "tiff")
MANUSCRIPT_FORMATS = ("docx", "tex", "md")
FORMATS = (
    *("text", "json", "html", "csv", "cutoffs", "xlsx"),
    *MANUSCRIPT_FORMATS,
    *FIGURE_FORMATS,
    *("flow", "figures"),
)
BINARY_FORMATS = ("xlsx", "docx", "pdf", "png", "tiff", "figures")  # A terminal cannot show them.
