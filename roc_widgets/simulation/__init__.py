"""Simulated studies, and what they show about the tests: size, power and sample size."""
