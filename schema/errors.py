"""The one exception that users see."""


class WadatiError(Exception):
    """A refusal whose message gives the cause and the remedy. The command line prints it and exits with 1."""
