"""One number as people write it: "1.234,50 €", "$1,500", "3 %", "(500)", "1.5D-03"."""

import re
from typing import NamedTuple

from riskexact.io.reading.currencies import CURRENCY, currency_name

_PLAIN_CHARACTERS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord(variant): ord(plain)
    for plain, variants in {" ": "\u00a0\u2007\u2009\u202f\u3000", "'": "\u2019\u02bc", "-": "\u2212\u2013"}.items()
    for variant in variants
}
_POWERS = {None: 0, "%": -2, "‰": -3, "bp": -4, "bps": -4}
_NUMERAL = re.compile(
    rf"(?P<sign>[-+])? *(?:(?P<before>{CURRENCY}) *(?P<late_sign>[-+])? *)?"
    r"(?P<body>[0-9](?:[0-9.,' _]*[0-9])?[.,]?|[.,][0-9]+)(?:(?<=[.,])--?)?"
    r"(?:[ed](?P<exponent>[-+]?[0-9]{1,15}))?(?: */ *(?P<divisor>0*[1-9][0-9]*))?"
    rf" *(?:(?P<parts>%|‰|bps?)|(?P<after>{CURRENCY}))?"
)
# In threes, or as in India: 12,34,567.
_GROUPS = re.compile(r"[1-9][0-9]{0,2}([.,' _])(?:[0-9]{3}\1)*[0-9]{3}|[1-9][0-9]?,(?:[0-9]{2},)+[0-9]{3}")
# Ways to keep a spreadsheet from reformatting a number: ="0.03" and '0.03.
_PROTECTED = re.compile(r"""="(.*)"|'([^']*)'?""")
# Excel's accounting format. Without the currency a dash may as well mean that the value is missing.
_ACCOUNTING_ZERO = re.compile(rf"({CURRENCY}) *-|- *({CURRENCY})")
_ORDINARY = re.compile(r"0\.[0-9]+|[0-9]+(?:\.[0-9]{1,2})?")


class Numeral(NamedTuple):
    with_point: str | None
    """What it means if the decimal mark is a point, as text for `rational`; None if it then means nothing."""
    with_comma: str | None
    power: int = 0
    """-2 for percent, and so on."""
    currency: str | None = None

    def reading(self, mark: str) -> str | None:
        return self.with_point if mark == "." else self.with_comma

    @property
    def mark(self) -> str | None:
        """The decimal mark, if only one makes sense of it."""
        return "," if self.with_point is None else "." if self.with_comma is None else None


def parse_numeral(text: str) -> Numeral | None:
    if _ORDINARY.fullmatch(text):
        return Numeral(text, None if "." in text else text)
    text = text.translate(_PLAIN_CHARACTERS).lower().strip()
    if protected := _PROTECTED.fullmatch(text):
        text = protected[1] or protected[2] or ""
    if text[:1] + text[-1:] == "()":
        text = f"-{text[1:-1].strip()}"
    if nil := _ACCOUNTING_ZERO.fullmatch(text):
        return Numeral("0", "0", currency=currency_name(nil[1] or nil[2]))
    match = _NUMERAL.fullmatch(text)
    if match is None or (match["sign"] and match["late_sign"]) or (match["before"] and match["parts"]):
        return None
    sign = "-" * ("-" in (match["sign"], match["late_sign"]))
    tail = f"e{match['exponent']}" * bool(match["exponent"]) + f"/{match['divisor']}" * bool(match["divisor"])
    bodies = (_plain(match["body"], mark, may_group=not match["exponent"]) for mark in ".,")
    with_point, with_comma = (body and f"{sign}{body}{tail}" for body in bodies)
    if with_point is None and with_comma is None:
        return None
    currency = match["before"] or match["after"]
    return Numeral(with_point, with_comma, _POWERS[match["parts"]], currency and currency_name(currency))


def is_numeral(text: str) -> bool:
    return parse_numeral(text) is not None


def _plain(body: str, mark: str, *, may_group: bool) -> str | None:
    whole, _, places = body.partition(mark)
    if places and not places.isdigit():
        return None
    if whole and not whole.isdigit():
        if not (may_group and _GROUPS.fullmatch(whole)):
            return None
        whole = re.sub("[^0-9]", "", whole)
    return f"{whole or 0}.{places}" if places else whole
