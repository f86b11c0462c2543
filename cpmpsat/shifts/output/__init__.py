"""A shift's lists for the people who use them: as text, as tables, and as a page."""
