"""From the classes of earlier releases to today's events. No other file names a release."""
