"""How a road fluctuates: distributions, variances and spectra, with errors."""
