"""riskexact verify."""

import click

from riskexact.cli.options import digits_option
from riskexact.cli.output import Output, output_options
from riskexact.papers.audit import report
from riskexact.papers.finding import PAPERS
from riskexact.papers.verify import verify

_EPILOG = f"""PAPER is one of {", ".join(PAPERS)}; by default, all of them.

A figure is a match (the correctly rounded value), last-digit (less than two units off in the last place) or a
mismatch. A statement is proved, tested or refuted. What is not-checked comes with the reason.

\b
Examples:
  riskexact verify
  riskexact verify hipp1986 --all --digits 8
  riskexact verify --format csv --output audit.csv

The exit status is 0 when the audit has run, whatever it finds."""


@click.command(epilog=_EPILOG)
@click.argument("paper", required=False)
@click.option("--all", "everything", is_flag=True, help="List every finding, as the other formats do.")
@digits_option
@output_options
def command(paper: str | None, everything: bool, digits: int, output: Output) -> None:
    """Recompute the papers' figures and check their formulas."""
    audit = verify(paper, digits=digits)
    if output.format == "text":
        output.lines(report(audit, everything=everything))
    else:
        output.table(audit)
