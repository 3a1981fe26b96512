"""The command line: parse, call the model, hand the result to a report."""
