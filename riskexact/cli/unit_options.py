"""--unit, --rounding and --limit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click
from flint import fmpq

from riskexact.arithmetic.scalars import brief
from riskexact.cli.output import note
from riskexact.errors import InputError, LimitError
from riskexact.model.discretize import discretize, with_limit
from riskexact.model.fineness import fine_lattice, needs_unit, suggested_unit, vanishing
from riskexact.model.laws import positive
from riskexact.model.portfolio import Portfolio
from riskexact.model.rounding_rule import Rule

# Unlike splitting, it merges the many amounts of a real book into few, which is faster.
_DEFAULT_RULE = Rule.NEAREST


@dataclass(frozen=True)
class Unrounded:
    """The portfolio, with any --limit applied, before its amounts were moved to multiples of `unit`."""

    book: Portfolio
    unit: fmpq


def unit_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Goes under `model_argument`. Adds --unit, --rounding and --limit, and passes on `book` with them applied."""

    @wraps(command)
    def with_book_alone(unrounded: Unrounded | None, **options: Any) -> Any:
        return command(**options)

    return unit_options_with_unrounded(with_book_alone)


def unit_options_with_unrounded(command: Callable[..., Any]) -> Callable[..., Any]:
    """Like `unit_options`, and also passes `unrounded`, which is None without --unit."""

    @click.option("--unit", metavar="U", help="Round every claim to a multiple of U.")
    @click.option(
        "--rounding",
        type=click.Choice([rule.value for rule in Rule]),
        help=f"How --unit rounds; split keeps the mean.  [default: {_DEFAULT_RULE}]",
    )
    @click.option("--limit", metavar="L", help="Cap every claim at L, before any rounding.")
    @wraps(command)
    def with_unit(book: Portfolio, unit: str | None, rounding: str | None, limit: str | None, **options: Any) -> Any:
        if unit is None and rounding is not None:
            raise InputError("--rounding needs --unit, the amount to whose multiples it rounds")
        book, unrounded = with_limit(book, None if limit is None else positive(limit, "--limit")), None
        if unit is not None:
            unrounded = Unrounded(book, positive(unit, "--unit"))
            book = discretize(book, unrounded.unit, rounding or _DEFAULT_RULE)
            # A table of the bracket rounds both ways, whatever the rule.
            if rounding is None and not options.get("as_bracket"):
                note(f"each claim is {_DEFAULT_RULE.phrase} {brief(unrounded.unit)}: --rounding chooses another way")
            if lost := vanishing(unrounded.book, book):
                note(f"every claim rounds to 0 for {lost:,} of the {book.count:,} risks: a smaller --unit keeps them")
        with _offering_a_unit(book):
            return command(book=book, unrounded=unrounded, **options)

    return with_unit


@contextmanager
def _offering_a_unit(book: Portfolio) -> Iterator[None]:
    """Where a book calls for rounding, a refusal says how to ask for it."""
    if fineness := fine_lattice(book):
        offer = f"--unit {brief(suggested_unit(book))} rounds them to a coarser one"
        note(f"{fineness}, which may be slow or out of reach: {offer}")
    try:
        yield
    except (InputError, LimitError) as error:
        if fineness and isinstance(error, LimitError):
            raise LimitError(f"{error}; try --unit {brief(suggested_unit(book))}") from None
        if needs_unit(book):
            unit = brief(suggested_unit(book))
            raise InputError(
                f"{error}\nthe model has continuous amounts: --unit {unit} puts them on a lattice"
            ) from None
        raise
