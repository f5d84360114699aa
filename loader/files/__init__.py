"""From a path to decoded, numbered lines."""
