"""What knows no physics: errors, ranges, array types, estimates, roots and the version."""
