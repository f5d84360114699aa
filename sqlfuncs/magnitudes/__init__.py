"""From what was reported to one depth and one Mw. Every module here is pure."""
