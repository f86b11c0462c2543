"""Searches for the plan that takes a crane the least time."""
