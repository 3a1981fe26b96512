"""The figures, the table and the claims of Woelki, arXiv:1306.1736, computed afresh."""
