"""The door for browsers: a page, and a WebSocket to a seat."""
