"""A user's own region sets."""
