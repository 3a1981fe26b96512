"""What runs in a student's own process. The server trusts nothing that it sends."""
