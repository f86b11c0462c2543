"""What is written for people and for other programs: bays, plans, work lists and answers."""
