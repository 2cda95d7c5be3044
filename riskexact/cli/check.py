"""riskexact check."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import click

from riskexact.cli.file_options import column_options
from riskexact.cli.model_argument import MODEL_HELP, model_argument_with_reading
from riskexact.cli.options import digits_option, method_options
from riskexact.cli.output import Output, note, output_options
from riskexact.cli.plot_option import PlotFile, plot_option
from riskexact.cli.status import Status
from riskexact.cli.unit_options import unit_options
from riskexact.errors import InputError
from riskexact.io.checking.check import checked, required_digits
from riskexact.io.checking.values_file import VALUES
from riskexact.io.reading.options import DECIMAL_MARKS, ReadOptions
from riskexact.io.reading.sources import STANDARD_INPUT
from riskexact.methods.catalogue import distribution_by_name
from riskexact.model.portfolio import Portfolio

_EPILOG = f"""{MODEL_HELP}

VALUES is a file, or -, with a column s and any of pmf, cdf, sf and stop_loss. --decimal and --encoding apply to both
files, and --sheet to the first that is a workbook.

\b
Examples:
  riskexact check gerber values.csv
  riskexact check book.xlsx from-r.csv --require 10 --plot digits.png
  riskexact check book.csv values.xlsx --method hipp --order 2 --pmf-column "Hipp 2" --format csv"""


@click.command(epilog=_EPILOG)
@model_argument_with_reading
@unit_options
@click.argument("values")
@click.option("--values-sheet", metavar="NAME", help="--sheet, for VALUES alone.")
@click.option("--values-decimal", type=click.Choice(list(DECIMAL_MARKS)), help="--decimal, for VALUES alone.")
@column_options(VALUES, "values_columns", "VALUES")
@method_options
@click.option(
    "--require",
    metavar="DIGITS",
    callback=lambda _context, _option, text: None if text is None else required_digits(text, "--require"),
    help="Exit with status 1 if any value has fewer correct digits.",
)
@digits_option
@plot_option
@output_options
def command(
    book: Portfolio,
    reading: ReadOptions,
    values: str,
    values_sheet: str | None,
    values_decimal: str | None,
    values_columns: Mapping[str, str | None],
    method: str,
    order: int | None,
    engine: str,
    require: float | None,
    digits: int,
    plot: PlotFile | None,
    output: Output,
) -> Status:
    """Count the correct digits of your own numbers."""
    if values == click.get_current_context().params["model"] == STANDARD_INPUT:
        raise InputError("only one of MODEL and VALUES can be standard input")
    options = replace(
        reading,
        sheet=values_sheet or reading.sheet,
        decimal=values_decimal or reading.decimal,
        columns=values_columns,
        flag_prefix="--values-",
    )
    result, notes = checked(distribution_by_name(book, method, order, engine), values, options, require, digits)
    for text, _ in notes:
        note(text)
    output.table(result, notes_are_results=True)
    if plot:
        name = "standard input" if values == STANDARD_INPUT else Path(values).name
        plot.draw(result, f"correct digits of {name}", require=require)
    return Status.DONE if result.passed else Status.FAILED
