"""The SAT solver, its preprocessor, and the way from its log to the files of a proof."""
