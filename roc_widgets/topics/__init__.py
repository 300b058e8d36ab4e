"""A file for each question that a user asks, and the settings that they depend on."""
