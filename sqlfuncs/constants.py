"""What the server's Python, its SQL and the client must agree on. The installer declares each in SQL."""

# An event at this depth or below is deep (Tsampas et al. 2016). In SQL: wadati._deep_km().
DEEP_KM = 60

# The name of a recipe, a relation or a scale. In SQL: wadati._name_pattern() and wadati._name_rule().
NAME_PATTERN = r"^\w[\w.:+-]{0,62}$"
NAME_RULE = "Use up to 63 letters, digits and _ . : + -"
