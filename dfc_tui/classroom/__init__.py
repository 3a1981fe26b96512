"""An SSH server that gives each student an app of their own."""
