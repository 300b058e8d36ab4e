"""The question Where: at which false positive rates do the curves differ?"""
