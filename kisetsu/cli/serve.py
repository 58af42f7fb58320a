"""`serve`."""

from __future__ import annotations

import gc
import os
from typing import Annotated

import typer

from kisetsu.cli.common import tell


def serve(
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="The address to listen on.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free one.")
    ] = 8000,
    jobs: Annotated[
        int, typer.Option(metavar="N", min=1, max=64, help="Adjustments at a time.")
    ] = 2,
) -> None:
    """Serve the calendar, the sets, adjustment and a web page. Writes need KISETSU_TOKEN."""
    from kisetsu.service.server import run

    gc.set_threshold(700)  # the default again: a server lives long, and makes garbage
    token = os.environ.get("KISETSU_TOKEN") or None
    writes = "Writes need the token." if token else "Writes are off: KISETSU_TOKEN is not set."
    run(host, port, token, jobs, lambda url: tell(f"Serving on {url} {writes}"))
