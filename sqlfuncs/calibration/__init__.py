"""An Mw learned from events that have a direct one."""
