"""The rules of `magnitudes`, applied to the stored events."""
