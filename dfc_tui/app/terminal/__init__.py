"""Talking to the terminal: pacing, replies and bytes."""
