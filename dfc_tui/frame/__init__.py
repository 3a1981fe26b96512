"""All that a viewer may see just now, as plain data. Every screen paints this."""
