"""Untrusted: bays as CNF. Every clause carries the rule by which the checker can derive it."""
