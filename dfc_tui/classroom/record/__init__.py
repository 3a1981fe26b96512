"""What lasts of a class: its events, their journal and their sum. It needs no server."""
