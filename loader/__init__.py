"""Bulletin files to plain records, and records into the database by COPY."""
