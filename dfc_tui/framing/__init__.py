"""Building frames: the one place that knows what the theories say and what a lesson hides."""
