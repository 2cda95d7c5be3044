"""Where results and notes go."""

import os
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import chain, islice
from pathlib import Path
from typing import Any

import click

from riskexact.cli.destinations import checked_output
from riskexact.cli.progress_bar import clear_line
from riskexact.io.atomic import whole_file
from riskexact.io.cells import printable
from riskexact.io.formats import FORMATS, Rows
from riskexact.io.table import Table, cells_of

_NOTE_WIDTH = 110
_FORMAT_BY_SUFFIX = {".csv": "csv", ".json": "json", ".tex": "latex"}


@dataclass(frozen=True)
class Output:
    format: str
    path: str | None

    def table(self, table: Table, *, notes_are_results: bool = False) -> None:
        """Notes go to standard error, unless they are results and the format is text, which has room for them."""
        if notes_are_results and self.format == "text" and table.notes:
            wrapped = (
                textwrap.fill(printable(text), _NOTE_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
                for text in table.notes
            )
            self.lines([*table.render().splitlines(), "", *wrapped])
            return
        self.rows(table.columns, cells_of(table))
        for text in table.notes:
            note(text)

    def rows(self, columns: Sequence[str], rows: Rows) -> None:
        # With the first row in hand, a refusal leaves no header behind.
        rest = iter(rows)
        self.lines(FORMATS[self.format](columns, chain(list(islice(rest, 1)), rest)))

    def lines(self, lines: Iterable[str]) -> None:
        """Write the command's whole result. Call it once."""
        if self.path is not None:
            with whole_file(self.path) as stream:
                stream.writelines(f"{line}\n".encode(errors="backslashreplace") for line in lines)
            return
        encoding = sys.stdout.encoding or "utf-8"
        try:
            for line in lines:
                clear_line()
                sys.stdout.write(f"{line if line.isascii() else _encodable(line, encoding)}\n")
            sys.stdout.flush()
        except OSError as error:
            # Python flushes again as it exits, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                raise click.ClickException(f"cannot write the output: {error.strerror}") from None


def _encodable(line: str, encoding: str) -> str:
    return line.encode(encoding, "backslashreplace").decode(encoding)


def note(text: str) -> None:
    clear_line()
    click.echo(f"note: {printable(text)}", err=True)


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds --format and --output, and passes them to the command as `output`."""

    @click.option("--format", "format_name", type=click.Choice(list(FORMATS)), help="[default: text]")
    @click.option("--output", "-o", "output_path", metavar="FILE", help="Write to FILE, whole or not at all.")
    @wraps(command)
    def with_output(format_name: str | None, output_path: str | None, **options: Any) -> Any:
        path = checked_output(output_path, click.get_current_context().params)
        status = command(output=Output(format_name or "text", path), **options)
        if path and not format_name and (suggested := _FORMAT_BY_SUFFIX.get(Path(path).suffix.lower())):
            note(f"{path} holds aligned text: --format {suggested} gives what its name suggests")
        return status

    return with_output
