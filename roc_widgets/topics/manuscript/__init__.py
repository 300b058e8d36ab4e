"""The manuscript: the analyses that the author chose, as a journal prints them."""
