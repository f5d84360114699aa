"""What the models share."""

from datetime import datetime
from typing import Any

from sqlalchemy import ARRAY, CheckConstraint, DateTime, Double, MetaData, Text
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import DeclarativeBase, MappedColumn, mapped_column

SCHEMA = "wadati"


class Base(DeclarativeBase):
    metadata = MetaData(
        schema=SCHEMA,
        naming_convention={
            "pk": "%(table_name)s_pkey",
            "fk": "%(table_name)s_%(column_0_name)s_fkey",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ix": "%(table_name)s_%(column_0_N_name)s_idx",
            "ck": "%(table_name)s_%(constraint_name)s",
        },
    )
    type_annotation_map = {  # noqa: RUF012
        str: Text,
        float: Double,
        datetime: DateTime(timezone=True),
        list[str]: ARRAY(Text),
        list[float]: ARRAY(Double),
        list[Any]: JSONB,
        dict[str, Any]: JSONB(none_as_null=True),
    }


def column(comment: str, *args: Any, **options: Any) -> MappedColumn[Any]:
    return mapped_column(*args, comment=comment, **options)


def key(comment: str, *args: Any) -> MappedColumn[Any]:
    """A primary key column whose value the writer supplies."""
    return column(comment, *args, primary_key=True, autoincrement=False)


def between(name: str, limits: tuple[float, float]) -> CheckConstraint:
    """Refuses NaN too, which PostgreSQL sorts above every number."""
    return CheckConstraint(f"{name} BETWEEN {limits[0]:g} AND {limits[1]:g}", name=f"{name}_range")


def not_negative(*names: str) -> CheckConstraint:
    listed = ", ".join(names)
    return CheckConstraint(f"least({listed}) >= 0 AND greatest({listed}) < 1e300", name="not_negative")


def one_of(name: str, *values: str) -> CheckConstraint:
    listed = ", ".join(f"'{value}'" for value in values)
    return CheckConstraint(f"{name} IN ({listed})", name=f"{name}_known")


def on_the_globe() -> tuple[CheckConstraint, ...]:
    return (
        between("latitude", (-90, 90)),
        between("longitude", (-180, 180)),
        CheckConstraint("(latitude IS NULL) = (longitude IS NULL)", name="whole_position"),
    )
