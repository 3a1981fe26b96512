"""A sound lesson, for tests to spoil."""

LESSON = """format = 1
title = "Stau für Anfänger"
[scene]
preset = "cd"
[[step]]
text = "Lower ρ*."
[step.goal]
density = [0.2, 0.3]
"""
