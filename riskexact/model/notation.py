"""The ways to write a severity or a counting law, shared by Python and the model file."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from riskexact.errors import InputError
from riskexact.model.frequency import Binomial, Frequency, NegativeBinomial, Poisson, Tabulated
from riskexact.model.laws import named_law
from riskexact.model.severity import FiniteSeverity, Severity

_COUNTING_LAWS: dict[str, tuple[Callable[..., Frequency], list[str]]] = {
    "poisson": (Poisson.of, ["RATE"]),
    "binomial": (Binomial.of, ["N", "Q"]),
    "nbinom": (NegativeBinomial.of, ["SIZE", "P"]),
}


def as_severity(amount: Any) -> Severity:
    """From a number, {amount: probability}, "1:0.5 3:0.5", or a named law such as "exponential 5"."""
    if isinstance(amount, Severity):
        return amount
    if isinstance(amount, Mapping):
        return FiniteSeverity.of(amount.items())
    if isinstance(amount, str) and ":" in amount:
        return FiniteSeverity.of(_pairs(amount, "amount"))
    if isinstance(amount, str) and amount.strip()[:1].isalpha():
        return named_law(spaced(amount))
    return FiniteSeverity.of([(amount, 1)])


def as_frequency(frequency: Any) -> Frequency:
    """From "poisson 20", ("poisson", rate), {claims: probability} or "0:0.7 2:0.3"."""
    if isinstance(frequency, Frequency):
        return frequency
    if isinstance(frequency, Mapping):
        return Tabulated.of(frequency.items())
    if isinstance(frequency, str) and ":" in frequency:
        return Tabulated.of(_pairs(frequency, "claims"))
    words = spaced(frequency).split() if isinstance(frequency, str) else frequency
    if isinstance(words, list | tuple) and words and (name := str(words[0]).lower()) in _COUNTING_LAWS:
        build, parameters = _COUNTING_LAWS[name]
        if len(words) == 1 + len(parameters):
            return build(*words[1:])
    forms = ", ".join(f"'{name} {' '.join(parameters)}'" for name, (_, parameters) in _COUNTING_LAWS.items())
    raise InputError(f"a frequency must be {forms} or claims:probability pairs, not {frequency!r}")


def is_counting_law(value: Any) -> bool:
    """Whether it is meant as one, even if wrongly."""
    if isinstance(value, str):
        return ":" in value or value.strip().lower().startswith(tuple(_COUNTING_LAWS))
    return isinstance(value, Frequency | Mapping)


def spaced(text: str) -> str:
    """Pairs or a law with single spaces for its punctuation. A comma that may be part of a number stays.

    >>> spaced("{1: 0.5, 3: 0.5}"), spaced("1:0.5,3:0.5"), spaced("Binomial(100, 0.8)"), spaced("poisson 2,5")
    ('1:0.5 3:0.5', '1:0.5 3:0.5', 'Binomial 100 0.8', 'poisson 2,5')
    """
    text = " ".join(re.sub(r"[(){};]|,\s", " ", text).split())
    text = re.sub(r" (?=[%‰])", "", re.sub(" ?: ?", ":", text))
    return re.sub(r"(:[^ :,]+),(?=[^ :,]+:)", r"\1 ", text)


def _pairs(text: str, key: str) -> list[tuple[str, str]]:
    pairs = []
    for word in spaced(text).split():
        left, colon, right = word.partition(":")
        if not colon:
            raise InputError(f"{word!r} is not a pair of the form {key}:probability")
        pairs.append((left, right))
    return pairs
