"""Nagel–Schreckenberg traffic."""
