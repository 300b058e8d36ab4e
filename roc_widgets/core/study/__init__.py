"""A Study and its curves, read from a table, and the Design that they share."""
