"""`fetch estat`."""

from __future__ import annotations

from typing import Annotated, Any, cast

import typer

from kisetsu.cli import adjusting, common
from kisetsu.cli.adjusting import flag
from kisetsu.cli.read import show

app = typer.Typer(help="Download series.", no_args_is_help=True)


@app.command()
def estat(
    stats_data_id: Annotated[
        str, typer.Argument(metavar="STATS_DATA_ID", help="The table's ID, such as 0004052181.")
    ],
    filter: Annotated[
        list[str] | None,
        flag(
            "filter",
            "NAME=CODES",
            "Such as cdCat01=0001000, cdArea=00000,13000 or cdTimeFrom=2018000101. Repeatable.",
        ),
    ] = None,
    frequency: Annotated[
        str | None, flag("frequency", "monthly|quarterly", "Which to keep, if the table has both.")
    ] = None,
    base_url: Annotated[
        str | None, flag("base-url", "URL", "In place of e-Stat's, or set KISETSU_ESTAT_URL.")
    ] = None,
    timeout: Annotated[float, flag("timeout", "SECONDS", "For each page. [default: 120]")] = 120,
    wide: common.Wide = False,
    format: common.Format = None,
    encoding: common.Encoding = None,
    output: common.Output = None,
) -> None:
    """Get a table from e-Stat, as `read` prints one. Needs ESTAT_APP_ID in the environment."""
    from kisetsu.estat.download import fetch_table
    from kisetsu.tables.options import ReadOptions

    out = common.destination(format, output, encoding)
    filters = adjusting.key_values(filter, "filter")
    options = ReadOptions(frequency=cast("Any", frequency))
    table = fetch_table(stats_data_id, filters, options, base_url, timeout)
    show(table, f"e-Stat table {stats_data_id}", out, wide)
