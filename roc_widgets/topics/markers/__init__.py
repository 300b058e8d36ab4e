"""The question Markers: which of several, alone, combined or adjusted?"""
