"""Cube and conquer on digging depths (encodings/cubes.md).

`listing` finds the cubes of one length. A `campaign` hands them out in families, each of which is
one `attempt` in a solver of its own, and `cover` joins the pieces of proof that come back. `jobs`
has the types of these jobs and of their outcomes, `engine` is the worker for all of them, and
`dispatch` decides which is next. `remote` runs attempts on Dask, and `arrival` checks their pieces.
"""
