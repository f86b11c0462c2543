"""Yard lists: tables with a line for each container, of one bay or of a whole yard.

A `Reading` says how one is read, and `apply` does what it says. Nothing here guesses: that is the
work of `tables.guess`.
"""
