"""What every topic is made of: calls, findings, blocks and plots, and the view that it is given."""
