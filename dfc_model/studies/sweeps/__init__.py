"""Sweeps: a grid of parameters, a row for each point, and a file that can be resumed."""
