"""Lessons and scenarios: small TOML files that hold data and nothing else."""
