"""Saved results, opened again."""
