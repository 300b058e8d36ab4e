"""The question Risks."""
