"""The Voilà dashboard: its server, its page template and the notebook that it serves."""
