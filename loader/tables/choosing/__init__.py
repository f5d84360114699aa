"""Which column of a general table is which field, judged by headers and cells together."""
