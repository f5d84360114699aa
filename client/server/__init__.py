"""The private PostgreSQL server, and what any server needs in order to hold Wadati."""
