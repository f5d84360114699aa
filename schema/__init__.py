"""Tables, views, grants and reference data."""
