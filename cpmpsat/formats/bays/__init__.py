"""The layouts of bay files, a module each, and how they are told apart."""
