"""Main shocks and their clusters."""
