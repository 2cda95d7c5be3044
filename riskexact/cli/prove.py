"""riskexact prove."""

import click

from riskexact.cli.options import digits_option
from riskexact.cli.output import Output, output_options
from riskexact.cli.status import Status
from riskexact.symbolic.claims.prove import DEFAULT_TIME_LIMIT, prove

_STATUSES = {"proved": Status.DONE, "refuted": Status.FAILED, "undecided": Status.UNDECIDED}

_EPILOG = """CLAIM is made of numbers, names, + - * / ** (or ^), exp, log, sqrt, abs and Sum(term, (k, first, last)),
related by < <= = != >= >. It is proved if it is defined and true for all real values that meet the givens.

\b
Examples:
  riskexact prove "exp(-q) - 1 + q <= q**2/2" --given "0 < q < 1/2"
  riskexact prove "(1-q)^n >= 1 - n*q" --given "0 <= q <= 1" --given "integer(n), n >= 0"
  riskexact prove "Sum(z^k/k, (k, r+1, oo)) <= z^(r+1)/((r+1)*(1-z))" --given "0 < z < 1, r >= 1"

Exit status: 0 proved; 1 refuted; 2 bad input; 3 undecided."""


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A claim may begin with a minus sign, and no option has a relation in its name.
        def is_relation(word: str) -> bool:
            return word[:1] == "-" and word[:2] != "--" and any(mark in word for mark in "<>=≤≥≠")

        return super().parse_args(ctx, [f" {word}" if is_relation(word) else word for word in args])


@click.command(cls=_Command, epilog=_EPILOG)
@click.argument("claim")
@click.option("--given", metavar="RELATION", multiple=True, help='Such as "0 < q < 1/2" or "integer(r)". Repeatable.')
@click.option(
    "--time-limit",
    metavar="SECONDS",
    default=str(DEFAULT_TIME_LIMIT),
    show_default=True,
    help="After this long the verdict is undecided.",
)
@digits_option
@output_options
def command(claim: str, given: tuple[str, ...], time_limit: str, digits: int, output: Output) -> Status:
    """Prove or refute an identity or an inequality."""
    answer = prove(claim, given, time_limit=time_limit, digits=digits)
    if output.format == "text":
        output.lines([repr(answer)])
    else:
        output.rows(("verdict", "detail"), [(answer.verdict, answer.detail)])
    return _STATUSES[answer.verdict]
