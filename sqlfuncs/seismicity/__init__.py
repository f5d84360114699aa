"""Completeness and b-values, through time and on the map."""
