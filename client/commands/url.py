"""wadati url"""

import click

from wadati.commands.shared.options import db_option
from wadati.connection import as_url, connect_despite_failed_upgrade, locate
from wadati.terminal import note, say


@click.command()
@click.option("--with-password", is_flag=True, help="Keep a password that --db or WADATI_DB holds.")
@db_option
def command(with_password: bool, db: str | None) -> None:
    """Print the connection URL for psql, QGIS and GDAL. The private server is started if need be.

    \b
        psql "$(wadati url)"
        ogrinfo "$(wadati url)" wadati.deep_catalog -so
    """
    target = locate(db)
    connect_despite_failed_upgrade(target).close()
    url = as_url(target.conninfo, with_password=with_password)
    if url != as_url(target.conninfo, with_password=True):
        note("The password is left out. --with-password keeps it.")
    say(url)
