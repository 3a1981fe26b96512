"""The seats of browsers, many to a process. They need no terminal, and send frames as JSON."""
