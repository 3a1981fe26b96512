"""The TASEP in continuous time."""
