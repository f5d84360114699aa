"""The one exception that users see."""

import re

# PL/Python puts the name of the exception's class before the text of a refusal from the server.
REFUSAL_PREFIX = re.compile(r"^(plpy|spiexceptions)\.\w+: ")


class WadatiError(Exception):
    """A refusal whose message gives the cause and the remedy. The command line prints it and exits with 1."""
