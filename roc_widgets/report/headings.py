"""The words that every file puts around a manuscript."""

METHODS = "Statistical methods"
RESULTS = "Results"
REFERENCES = "References"
NOTES = "Notes for the author"
ABOUT_NOTES = (
    "These cautions are not part of the manuscript. Deal with each one, and then delete them."
)
SEE_NOTES = "Note for the author: read the cautions at the end before you use these numbers."


def figure_source(file_name: str) -> str:
    """Return the sentence that says which export gives a figure's file."""
    return (
        f"{file_name} is in the zip that Export gives as “All figures”, and that the format "
        "“figures” writes. Unpack it beside this file."
    )
