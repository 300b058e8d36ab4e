"""What a table's columns and cells mean: scores, grades, labels and codes."""
