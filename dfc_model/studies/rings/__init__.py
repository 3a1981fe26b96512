"""Flow against density on a closed road."""
