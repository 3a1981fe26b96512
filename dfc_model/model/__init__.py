"""What a road is: its parameters, their ranges, and the laws of feedback."""
