"""Questions that take many runs, or one long record."""
