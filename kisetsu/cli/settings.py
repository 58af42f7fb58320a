"""The flags that make a spec, for every command that adjusts series."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from kisetsu.cli import adjusting, common

if TYPE_CHECKING:
    from kisetsu.adjustment.settings import Settings

Command = Callable[..., None]


@dataclasses.dataclass(frozen=True)
class SettingFlags:
    preset: adjusting.Preset = None
    spec: Annotated[
        Path | None, adjusting.flag("spec", "FILE", "A saved spec, in place of a preset.")
    ] = None
    span: adjusting.SpanLimit = None
    transform: adjusting.Transform = None
    arima: adjusting.Arima = None
    regressor: adjusting.Regressors = None
    outliers: adjusting.Outliers = None
    window: common.Window = None
    center: common.Center = None
    calendar: common.CalendarFile = None
    edition: common.EditionChoice = None
    server: common.Server = None

    def protect(self, data: Path, output: Path | None) -> None:
        """No output replaces the data, or a file that these flags name."""
        from kisetsu.regressors.user_files import path_in

        for source in (data, self.spec, self.calendar, *map(path_in, self.regressor or ())):
            if source:
                adjusting.protect_input(Path(source), output)

    @contextmanager
    def opened(self, options: Mapping[str, str], engine: str | None = None) -> Iterator[Settings]:
        """The server's sets can be read until the block ends."""
        as_given = ("preset", "spec", "span", "transform", "arima", "outliers", "window", "center")
        with common.sets_at(self.server) as sets:
            settings = {name: getattr(self, name) for name in as_given} | {
                "engine": engine,
                "regressors": self.regressor or None,
                "calendar": common.chosen_calendar(self.calendar, self.edition),
                "sets": sets if self.server else None,
                "options": options,
            }
            yield cast("Settings", settings)


def with_setting_flags(*left_out: str) -> Callable[[Command], Command]:
    """Show a command's parameter `flags` as one flag for each field of `SettingFlags`."""
    fields = inspect.get_annotations(SettingFlags, eval_str=True)
    fields = {name: kind for name, kind in fields.items() if name not in left_out}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**arguments: object) -> None:
            given = cast("dict[str, None]", {name: arguments.pop(name) for name in fields})
            command(flags=SettingFlags(**given), **arguments)

        parameters = list(inspect.signature(command, eval_str=True).parameters.values())
        place = [parameter.name for parameter in parameters].index("flags")
        parameters[place : place + 1] = adjusting.keywords(fields)
        return adjusting.showing(wrapper, parameters)

    return decorate
