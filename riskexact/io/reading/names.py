"""What a column's name says: which role the column has, and in what unit its numbers are."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from riskexact.io.reading.currencies import CURRENCY


class Kind(Enum):
    PROBABILITY = auto()
    MONEY = auto()
    COUNT = auto()
    LAW = auto()


@dataclass(frozen=True)
class Role:
    name: str
    kind: Kind
    aliases: str
    """Separated by commas. Letter case, accents, spacing and punctuation do not matter in them."""
    symbols: tuple[str, ...] = ()
    """Names in which letter case does matter, as in f(s) and F(s)."""

    @cached_property
    def _keys(self) -> frozenset[str]:
        return frozenset(map(key, self.aliases.split(",")))

    def closeness(self, name: str) -> int:
        """2 if a column is called by this role's own name, 1 if by another usual one, and otherwise 0."""
        if name.replace(" ", "") in self.symbols:
            return 1
        if self.kind is not Kind.PROBABILITY and _PARTS.search(_folded(name)):
            return 0
        spellings = {key(name), key(_without_unit(name))}
        return 2 if key(self.name) in spellings else int(bool(spellings & self._keys))


_POWER_OF_TEN = r"(?<![\d.,])1(?:[,.' ]?0){2,6}(?!\d| ?%)"
_PARTS = re.compile(
    r"((?<!\d)(?<!\d )%|\bper ?cent(?:age)?\b|\bpct\b|prozent)|(‰|\b(?:per|pro) ?mille?\b|o/oo)|"
    r"(\bbps?\b|basis points?)"
)
_MULTIPLES = {
    3: rf"\b(?:thousands?|tsd)\b|(?<![\d.,])'?000s?\b(?![,.']\d)|\b[kt](?={CURRENCY})|(?<![a-z'])k\b",
    5: r"\b(?:lakhs?|lacs?)\b",
    6: rf"\b(?:millions?|mn|mio|mm)\b|\bm(?={CURRENCY})|(?<![a-z'])m\b",
    7: r"\bcrores?\b",
    9: r"\b(?:billions?|bn|mrd)\b",
}
_ANY_MULTIPLE = "|".join(_MULTIPLES.values())
_UNIT = re.compile(
    rf"{_PARTS.pattern}|{_ANY_MULTIPLE}|(?:\b[x*] ?)?{_POWER_OF_TEN}s?|(?:(?<![a-z])|(?<=\b[ktm])){CURRENCY}(?![a-z])"
    r"|\b(?:in|per|en|of)\b"
)
# A bracket with a relation in it is part of the name: P(S>=s) is not P.
_BRACKETS = re.compile(r"[(\[][^()\[\]<>=≤≥]*[)\]]")
_BRACKETS_WITH_ANYTHING = re.compile(r"[(\[][^()\[\]]*[)\]]")
_PLAIN_UNITS = re.compile(r"[-\u2013\u2014#/:\s]*|(?:p\.? ?a\.?|year|annum|units?|number|no\.?|lives|policies|decimal)")
# N° numbers the rows, where N counts lives.
_PLAIN_SIGNS = str.maketrans({"\u2019": "'", "\u00d7": " x ", "°": "o"})


def key(name: str) -> str:
    text = _folded(name).replace("≤", "<=").replace("≥", ">=")
    return "".join(c for c in text if c.isalnum() or c in "<>=")


def power_of_ten(name: str, kind: Kind) -> int:
    """The exponent of the unit that a name states: -2 for "q (%)", and 3 for "sum insured ($000)"."""
    # A quantity in a remark, as in "amount (max 5 million)", is no unit; nor is a name that is just k.
    text = _BRACKETS_WITH_ANYTHING.sub(_unless_remark, _folded(name)) if name not in ("k", "K") else ""
    number = re.search(_POWER_OF_TEN, text)
    written = re.search(r"(?<![\d.])(?:1e|10 ?(?:\^|\*\*))[-+]?0?([1-9])\b", text)
    zeros = number[0].count("0") if number else int(written[1]) if written else 0
    if kind is Kind.PROBABILITY:
        if parts := _PARTS.search(text):
            return -1 - (parts.lastindex or 0)
        return -(zeros or 3 * ("thousand" in text) or 6 * ("million" in text))
    if kind is Kind.LAW:
        return 0
    # Beside a count, a lone M is more likely to mean males than millions.
    text = text if kind is Kind.MONEY else re.sub(r"\bm\b", "", text)
    return zeros or next((power for power, pattern in _MULTIPLES.items() if re.search(pattern, text)), 0)


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but a unit, as under the name of its column."""
    if re.fullmatch(r"[\d\s.,']+", text):
        return False
    bare = re.sub(r"[()\[\]]", " ", _folded(text))
    return _PLAIN_UNITS.fullmatch(_UNIT.sub("", bare).strip()) is not None


def _folded(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.translate(_PLAIN_SIGNS).casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).replace("_", " ").split())


def _unless_remark(bracket: re.Match[str]) -> str:
    text = bracket[0]
    states_scale = re.search(r"\b(?:per|in|x) ?1|1e|10 ?[\^*]", text) or is_unit(text) or not re.search("[1-9]", text)
    return text if states_scale else " ".join(parts[0] for parts in _PARTS.finditer(text))


def _without_unit(name: str) -> str:
    return _UNIT.sub(" ", _BRACKETS.sub(" ", _folded(name)))
