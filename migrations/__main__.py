"""Drafts a revision from the difference between a database and the models.

python -m wadati.migrations URL REVISION "What it does."
"""

import sys

import psycopg
import sqlalchemy
from alembic import command

from wadati.schema.install import alembic_config

url, revision, message = sys.argv[1:]
engine = sqlalchemy.create_engine("postgresql+psycopg://", creator=lambda: psycopg.connect(url))
with engine.connect() as connection:
    command.revision(alembic_config(connection), message, autogenerate=True, rev_id=revision)
