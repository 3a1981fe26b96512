"""The TASEP with parallel update."""
