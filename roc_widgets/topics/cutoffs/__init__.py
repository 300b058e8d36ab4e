"""The question Cutoffs: which cutoff, and what does it cost?"""
