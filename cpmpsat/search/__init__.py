"""Untrusted: heuristics, exact search and enumeration, over the C++ kernels in native/."""
