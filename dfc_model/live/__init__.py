"""The live road: stepwise, with rates that can change at any moment."""
