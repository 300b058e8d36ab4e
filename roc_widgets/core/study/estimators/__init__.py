"""Scores from scikit-learn's estimators, on a test set or by cross-validation."""
