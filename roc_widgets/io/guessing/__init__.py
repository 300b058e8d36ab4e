"""Guesses at what a table and its columns are, and the questions that they leave open."""
