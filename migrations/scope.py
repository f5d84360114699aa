"""What Alembic looks at when it compares a database with the models."""

from typing import Any

from geoalchemy2 import alembic_helpers

from wadati.schema.models import Base


def _is_ours(name: str | None, kind: str, _parents: object) -> bool:
    return name == Base.metadata.schema if kind == "schema" else True


OPTIONS: dict[str, Any] = {
    "target_metadata": Base.metadata,
    "version_table_schema": Base.metadata.schema,
    "include_schemas": True,
    "include_name": _is_ours,
    "render_item": alembic_helpers.render_item,
}
