"""Dates and times: `parsing` reads one, `departures` ranks many, and `deadlines` meets them."""
