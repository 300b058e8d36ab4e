"""Random draws in batches: bootstraps, swaps and relabelled samples."""
