"""What a road is: its parameters, its presets, and the laws of feedback."""
