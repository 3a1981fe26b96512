"""Averages with error bars, from independent replicas."""
