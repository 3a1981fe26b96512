"""What a key does to the simulation, the view and the open lesson. No Textual."""
