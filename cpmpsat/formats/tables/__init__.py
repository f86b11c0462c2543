"""Spreadsheets and yard lists. `guess` decides how one is read, and `yards` does just that."""
