"""Krauss car following, as in SUMO."""
