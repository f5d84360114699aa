"""The catalogue as an FDSN event service (fdsnws-event 1.2)."""
