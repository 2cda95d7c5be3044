"""Options that say how a file is to be read."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from riskexact.io.reading.header import Layout

NO_COLUMN = "none"
Command = Callable[..., Any]


def column_options(layout: Layout, parameter: str, file: str) -> Callable[[Command], Command]:
    """Adds --ROLE-column for each role, and passes them on as one dict called `parameter`."""
    names = [role.name for role in layout.roles]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_columns(**options: Any) -> Any:
            given = {name: options.pop(f"{name}_column") for name in names}
            columns = {name: None if text == NO_COLUMN else text for name, text in given.items() if text is not None}
            return command(**{parameter: columns}, **options)

        decorated: Command = with_columns
        for name in reversed(names):
            flag = f"--{name.replace('_', '-')}-column"
            decorated = click.option(flag, metavar="NAME", help=f"The column of {file} that holds {name}.")(decorated)
        return decorated

    return decorate
