"""The running experiment, with no Textual in it."""
