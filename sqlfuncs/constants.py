"""What the server's Python, its SQL and the client must agree on."""

# An event at this depth or below is deep (Tsampas et al. 2016). In SQL: wadati._deep_km().
DEEP_KM = 60

# A magnitude type that begins so is Rautian's energy class, K ≈ 4 + 1.8·M. It can be converted, but its value
# must not be compared with a magnitude. In SQL: wadati._energy_class().
ENERGY_CLASS = "K"

# In place of a scale: the direct Mw, of whichever agency.
DIRECT_MW = "Mw"

# The name of a recipe, a relation or a scale. In SQL: wadati._name_pattern() and wadati._name_rule().
NAME_PATTERN = r"^\w[\w.:+-]{0,62}$"
NAME_RULE = "Use up to 63 letters, digits and _ . : + -"
