"""From the files of earlier releases to today's. No other part of the model names a release."""
