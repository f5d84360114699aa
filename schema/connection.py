"""The type of a connection, for every folder outside the server."""

from typing import Any

import psycopg

Connection = psycopg.Connection[Any]
