"""What runs inside the server.

These modules are copied into the database at install time. They import only each other, the standard
library, NumPy and SciPy, and must work with Debian 12's versions (Python 3.11, NumPy 1.24, SciPy 1.10).
"""
