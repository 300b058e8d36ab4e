"""The question Compare: which is better?"""
