"""How cars move: a folder for each dynamics, and registry.py to find it by name."""
