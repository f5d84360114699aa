"""Download bulletins from the agencies, in pieces that are kept."""
