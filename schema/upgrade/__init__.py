"""Carries a database of an earlier release, and all that its users added, to this one."""
