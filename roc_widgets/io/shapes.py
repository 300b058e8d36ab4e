"""The shapes that a table can have, by name."""

SHAPES = {
    "rows": "a row for each subject",
    "long": "a row for each reading",
    "columns": "a column for each class",
    "counts": "counts, a row for each class",
    "counts-across": "counts, a column for each class",
}
