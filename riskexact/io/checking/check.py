"""`check` and `assert_digits`."""

from collections.abc import Mapping
from typing import Any

from riskexact import limits
from riskexact.arithmetic.precision import DEFAULT_DIGITS, checked_digits
from riskexact.arithmetic.scalars import Number, brief, rational, to_fraction
from riskexact.distribution.arguments import listed
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.errors import InputError
from riskexact.io.checking.judging import judged, on_lattice
from riskexact.io.checking.result import Check
from riskexact.io.checking.values_file import read_values
from riskexact.io.reading.options import ReadOptions
from riskexact.io.reading.remarks import Note, warn_of
from riskexact.methods.exact import exact
from riskexact.model.portfolio import Portfolio

_ROWS_IN_A_FAILURE = 5


def check(
    model: Distribution | Portfolio,
    values: Any = None,
    *,
    s: Any = None,
    pmf: Any = None,
    cdf: Any = None,
    sf: Any = None,
    stop_loss: Any = None,
    require: Number | None = None,
    digits: int = DEFAULT_DIGITS,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
) -> Check:
    """The correct significant digits of values computed elsewhere. A portfolio stands for its exact distribution.

    `values` is any table that `read_portfolio` takes, and is read with the same keywords; it has a column s and
    any of pmf, cdf, sf and stop_loss. Or give those as keywords; `s` is then 0, 1, 2, ... steps of the lattice
    unless it is given, or they are dicts from s to the value. `require` is the number of digits to pass, and
    `digits` that of the references shown.

    >>> book = rx.Portfolio([rx.Policy("1/3", 1, count=2)])
    >>> check(book, pmf=["0.4444444", "0.4444400", "0"])["correct_digits"]
    [7.0, 5.0, 0.0]
    """
    distribution = model if isinstance(model, Distribution) else exact(model)
    arrays = {"s": s, "pmf": pmf, "cdf": cdf, "sf": sf, "stop_loss": stop_loss}
    arrays = {name: array for name, array in arrays.items() if array is not None}
    if (values is None) == (not arrays):
        raise InputError("give either a table of values, or keywords such as pmf=[...]")
    options = ReadOptions(sheet, decimal, encoding, columns=columns or {})
    result, notes = checked(distribution, _with_s(arrays, distribution) if arrays else values, options, require, digits)
    warn_of(notes, stacklevel=2)
    return result


def assert_digits(model: Distribution | Portfolio, values: Any = None, *, require: Number, **keywords: Any) -> None:
    """For tests: raise an `AssertionError` with the findings, unless every value has `require` correct digits.

    The arguments are those of `check`.

    >>> assert_digits(rx.Portfolio([rx.Policy("0.1", 1, count=2)]), pmf=[0.9 * 0.9, 2 * 0.1 * 0.9], require=15)
    """
    __tracebackhide__ = True
    result = check(model, values, require=required_digits(require, "require"), **keywords)
    if not result.passed:
        findings = [note for note in result.notes[:-1] if not note.startswith("worst")]
        raise AssertionError("\n".join([result.notes[-1], *findings, repr(result.worst(_ROWS_IN_A_FAILURE))]))


def checked(
    distribution: Distribution, source: Any, options: ReadOptions, require: Number | None, digits: int
) -> tuple[Check, list[Note]]:
    """The check, and the notes on how its values were read."""
    required = None if require is None else required_digits(require, "require")
    measure = measure_of(distribution)
    entries, notes = read_values(source, options)
    moved = on_lattice(entries, measure.step)
    if count := len({new.s for old, new in zip(entries, moved, strict=True) if old is not new}):
        text = f"{count:,} of the amounts s miss the lattice by a rounding error, and are moved to its nearest point"
        notes.append(Note(text, is_warning=False))
    return Check(judged(measure, moved, checked_digits(digits), required), required), notes


def required_digits(require: Number, name: str) -> float:
    if not 0 <= (count := rational(require, name)) <= limits.DIGITS:
        raise InputError(f"{name} must be a number of digits, from 0 to {limits.DIGITS:,}, not {brief(count)}")
    return float(to_fraction(count))


def _with_s(arrays: dict[str, Any], distribution: Distribution) -> dict[str, Any]:
    if "s" in arrays:
        return arrays
    if all(isinstance(array, Mapping) for array in arrays.values()):
        return {"s": {s: s for array in arrays.values() for s in array}, **arrays}
    if distribution.step is None:
        raise InputError("give s, as this distribution has no lattice")
    arrays = {name: array if hasattr(array, "__len__") else listed(array) for name, array in arrays.items()}
    size = len(listed(next(iter(arrays.values()))))
    return {"s": [i * (distribution.step or 1) for i in range(size)], **arrays}
