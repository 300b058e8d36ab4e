"""Wording and parts that several questions share."""
