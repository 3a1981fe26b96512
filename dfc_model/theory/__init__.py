"""Answers that need no random numbers: phases, mean field and exact solutions."""
