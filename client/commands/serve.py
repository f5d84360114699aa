"""wadati serve"""

import asyncio
import socket
from contextlib import suppress

import click

from wadati.commands.shared.options import db_option
from wadati.connection import connect_to, locate
from wadati.schema.errors import WadatiError
from wadati.terminal import note, say


@click.command()
@click.option(
    "--host", default="127.0.0.1", show_default=True, metavar="ADDRESS", help="The address to listen on."
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8080,
    show_default=True,
    metavar="P",
    help="0: any free one.",
)
@click.option(
    "--max-events",
    type=click.IntRange(1, 10_000_000),
    default=20_000,
    show_default=True,
    metavar="N",
    help="A request for more is refused with status 413.",
)
@click.option(
    "--timeout",
    type=click.FloatRange(0.001, 86_400),
    default=120,
    show_default=True,
    metavar="SECONDS",
    help="The longest that a reply may take.",
)
@db_option
def command(host: str, port: int, max_events: int, timeout: float, db: str | None) -> None:
    """Offer the catalogue as an FDSN event service, read-only, until Ctrl-C.

    \b
        from obspy.clients.fdsn import Client
        Client("http://127.0.0.1:8080").get_events(mindepth=60, minmagnitude=4)
    """
    try:
        import uvicorn

        from wadati.service.app import ROOT, Limits, Service
    except ModuleNotFoundError as error:
        raise WadatiError(
            f"The service needs {error.name}. Install Wadati's extra `serve`, or run: "
            "pip install starlette uvicorn psycopg-pool"
        ) from None
    target = locate(db)
    connect_to(target).close()
    application = Service(target.conninfo, Limits(max_events, timeout)).application()
    settings = uvicorn.Config(application, log_level="warning", timeout_graceful_shutdown=5)
    with _listening(host, port) as listener:
        url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        say(url)
        note(f"Serving {url}{ROOT}, at most {max_events:,} events and {timeout:g} s a reply, until Ctrl-C")
        # psycopg cannot use the event loop that Windows would choose.
        with suppress(KeyboardInterrupt), asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(uvicorn.Server(settings).serve([listener]))


def _listening(host: str, port: int) -> socket.socket:
    if not host.strip():  # which to a socket means every address
        raise click.BadParameter("It is empty.", param_hint="--host")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise WadatiError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --port or --host."
        ) from None
