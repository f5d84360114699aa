"""Wadati against its peers, in one run, on synthetic bulletins."""
