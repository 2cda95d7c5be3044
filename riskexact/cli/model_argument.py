"""The MODEL argument, and the options for reading it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from riskexact.cli.file_options import Command, column_options
from riskexact.cli.output import note
from riskexact.errors import InputError
from riskexact.io.reading.model_file import MODEL, read_model
from riskexact.io.reading.options import DECIMAL_MARKS, LAST_ROW_MEANINGS, ReadOptions
from riskexact.io.reading.sources import MissingFileError
from riskexact.model.examples import EXAMPLES, example

MODEL_HELP = f"MODEL is a CSV, TSV or xlsx file, - for standard input, or a built-in example: {', '.join(EXAMPLES)}."


def model_argument(command: Command) -> Command:
    """Adds MODEL with its options, and passes its portfolio to the command as `book`."""

    @wraps(command)
    def with_book_alone(reading: ReadOptions, **options: Any) -> Any:
        return command(**options)

    return model_argument_with_reading(with_book_alone)


def model_argument_with_reading(command: Command) -> Command:
    """Like `model_argument`, and also passes `reading`: the options that a second file is to share."""

    @click.argument("model")
    @click.option("--sheet", metavar="NAME", help="The workbook's sheet, by name or number.")
    @click.option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark, where it is unclear.")
    @click.option("--encoding", metavar="NAME", help="For text in neither Unicode nor cp1252.")
    @click.option("--last-row", type=click.Choice(LAST_ROW_MEANINGS), help="What it is, where that is unclear.")
    @column_options(MODEL, "model_columns", "MODEL")
    @wraps(command)
    def with_book(
        model: str,
        sheet: str | None,
        decimal: str | None,
        encoding: str | None,
        last_row: str | None,
        model_columns: Mapping[str, str | None],
        **options: Any,
    ) -> Any:
        shared = ReadOptions(sheet, decimal, encoding, flag_prefix="--")
        if model in EXAMPLES and not Path(model).is_file():
            return command(book=example(model), reading=shared, **options)
        try:
            book, notes, sheet_read = read_model(model, replace(shared, last_row=last_row, columns=model_columns))
        except MissingFileError as error:
            raise InputError(f"{error}, and the built-in examples are {', '.join(EXAMPLES)}") from None
        for text, _ in notes:
            note(text)
        return command(book=book, reading=shared if sheet_read is None else replace(shared, sheet=None), **options)

    return with_book
