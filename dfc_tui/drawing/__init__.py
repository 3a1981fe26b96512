"""Pictures made of terminal cells, for the live app and the commands alike."""
