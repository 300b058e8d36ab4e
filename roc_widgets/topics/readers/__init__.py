"""The question Readers: does it hold for every reader, and for new ones?"""
