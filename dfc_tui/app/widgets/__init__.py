"""The panels of the live app. They draw, and hold no physics."""
