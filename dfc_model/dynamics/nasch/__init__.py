"""Nagel–Schreckenberg traffic, and the TASEP with parallel update, which is its case V = 1."""
