"""riskexact summary."""

import click

from riskexact.cli.model_argument import MODEL_HELP, model_argument
from riskexact.cli.options import digits_option, method_options
from riskexact.cli.output import Output, output_options
from riskexact.io.reports.summary import DEFAULT_LEVELS, summary
from riskexact.methods.catalogue import distribution_by_name
from riskexact.model.portfolio import Portfolio

_EPILOG = f"""{MODEL_HELP}

\b
Examples:
  riskexact summary gerber
  riskexact summary book.csv --levels 99%,99.5%,99.9% --digits 30
  riskexact summary kornya --method de-pril --order 3 --format json"""


@click.command(epilog=_EPILOG)
@model_argument
@method_options
@click.option("--levels", metavar="LIST", default=",".join(DEFAULT_LEVELS), show_default=True)
@digits_option
@output_options
def command(
    book: Portfolio, method: str, order: int | None, engine: str, levels: str, digits: int, output: Output
) -> None:
    """Give the moments, value at risk, TVaR and CTE."""
    output.table(summary(distribution_by_name(book, method, order, engine), levels.split(","), digits))
