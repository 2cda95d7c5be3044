"""What a user may say about a file, and how a message names the way to say it."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field

from riskexact.errors import InputError

DECIMAL_MARKS = {"point": ".", "comma": ","}
LAST_ROW_MEANINGS = ("totals", "policy")


@dataclass(frozen=True)
class ReadOptions:
    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    last_row: str | None = None
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    """For a role, the name or number of its column; None says that it has none."""
    flag_prefix: str | None = None
    """How the command line's flags for this file begin. None in Python, which has keywords."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS, *DECIMAL_MARKS.values()):
            raise InputError(f"decimal must be 'point' or 'comma', not {self.decimal!r}")
        if self.last_row not in (None, *LAST_ROW_MEANINGS):
            raise InputError(f"last_row must be 'totals' or 'policy', not {self.last_row!r}")
        if not isinstance(self.columns, Mapping):
            raise InputError(f"columns must be a dict from a role to the name of its column, not {self.columns!r}")
        try:
            "a".encode(codecs.lookup(self.encoding or "utf-8").name)
        except (LookupError, TypeError, UnicodeError):
            raise InputError(f"there is no encoding {self.encoding!r}: try utf-8, cp1252 or cp1251") from None

    @property
    def decimal_mark(self) -> str | None:
        return None if self.decimal is None else DECIMAL_MARKS.get(self.decimal, self.decimal)

    def spelled(self, option: str, value: str) -> str:
        """An option as this user would type it."""
        if self.flag_prefix is None:
            return f"{option}={value!r}"
        prefix = "--" if option == "encoding" else self.flag_prefix
        return f"{prefix}{option.replace('_', '-')} {value}"

    def spelled_column(self, role: str, column: str | int | None = "NAME") -> str:
        if self.flag_prefix is None:
            return f"columns={{{role!r}: {column!r}}}"
        return f"--{role.replace('_', '-')}-column {column or 'none'}"
