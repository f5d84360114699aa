"""Seismic bulletins in, one homogeneous earthquake catalogue out, in PostGIS."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wadati.connection import connect, engine
else:

    def __getattr__(name: str) -> object:
        # Imported on first use, so that `wadati --help` does not wait for the database driver.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from wadati import connection

        return getattr(connection, name)


__all__ = ["connect", "engine"]
