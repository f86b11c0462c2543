"""The search over the game as an engine of the prover: `engine` is its worker, and `parts` spreads
one length over a Dask cluster."""

NARROW = 7  # stacks, up to which it tends to end, and to do so before the cubes
LEARNT = ".learnt"  # ends the names of the files in the scratch folder that hold others' losses
TABLE_PART = 3  # of its memory, one part in so many is for its table, and the rest for the checker
