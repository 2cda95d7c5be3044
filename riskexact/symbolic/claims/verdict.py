"""The answer to a claim."""

import html
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

_COLOURS = {"proved": "#1a7f37", "refuted": "#cf222e", "undecided": "#9a6700"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether a claim holds, and how that is known. It is true in an `if` only when the claim is proved."""

    verdict: Literal["proved", "refuted", "undecided"]
    detail: str
    _point: tuple[tuple[str, Any], ...] = ()

    @property
    def counterexample(self) -> Mapping[str, Any] | None:
        """The exact sympy value of each variable, by name, where a refuted claim fails."""
        return dict(self._point) if self.verdict == "refuted" else None

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.detail}"

    def _repr_html_(self) -> str:
        return f'<p><b style="color: {_COLOURS[self.verdict]}">{self.verdict}</b>: {html.escape(self.detail)}</p>'
