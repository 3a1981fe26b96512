"""What runs in the server: logins, seats, the state of the class and its record."""
