"""Cube and conquer on digging depths (encodings/cubes.md).

`listing` finds the cubes of one length. A `campaign` hands them out in families, each of which is
one `attempt` in a solver of its own, and `cover` joins the pieces of proof that come back. `jobs`
has the types of these jobs and of their outcomes, `engine` is the worker for all of them, and
`dispatch` decides which is next. Through the `exchange`, it learns from the races of local search
which cubes lead, and tells them which are refuted. `remote` runs attempts and `racing` on Dask, and
`arrival` checks the pieces from there.
"""
