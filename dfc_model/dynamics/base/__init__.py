"""What every dynamics provides, and the parts that several share."""
