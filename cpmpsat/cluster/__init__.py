"""Everything that talks to Dask. It knows nothing of bays: its caller hands it the jobs.

`scheduler` connects and submits, and `crew` keeps the fit workers busy.
"""
