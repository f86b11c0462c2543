"""The lines of a yard list that are no containers: `footers`, `empty_slots`, `ids`, `marks`."""
