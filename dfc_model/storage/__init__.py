"""Files, and the formats of results."""
