"""What the formats with a header and rows share: finding the table, naming its columns, reading its cells."""
