"""Cube and conquer on digging depths (encodings/cubes.md).

`listing` finds the cubes of one length. A `campaign` hands them out in families, each of which is
one `attempt` in a solver of its own, and `cover` joins the pieces of proof that come back. `engine`
is the worker for all three jobs, `dispatch` decides which is next, and `remote` runs attempts on
Dask.
"""
