"""The running roads and their history."""
