"""Runs the revisions on the connection, and in the transaction, that wadati.schema.install hands over."""

from alembic import context

from wadati.migrations.scope import OPTIONS

context.configure(connection=context.config.attributes["connection"], **OPTIONS)
context.run_migrations()
