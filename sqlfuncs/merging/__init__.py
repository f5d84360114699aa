"""Which reports are one earthquake."""
