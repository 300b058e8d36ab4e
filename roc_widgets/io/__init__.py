"""A user's file as a DataFrame, and what its columns are."""
