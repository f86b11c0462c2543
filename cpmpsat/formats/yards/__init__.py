"""Yard lists: tables with a line for each container."""
