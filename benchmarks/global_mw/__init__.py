"""Learns the numbers of the recipe `global`, and scores them on events that each fit did not see."""
