"""The commands, a module each. What several of them share is in the folder above."""
