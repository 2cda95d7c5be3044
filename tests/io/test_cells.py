"""A user's text stays text."""

from riskexact.io.cells import UserText
from riskexact.io.table import Table


def rendered(text, format):
    return Table(["note"], [[UserText(text)]]).render(format)


def test_in_a_spreadsheet():
    assert rendered("=1+1", "csv") == "note\n'=1+1\n"
    assert rendered("-0.5", "csv") == "note\n-0.5\n"


def test_in_latex():
    assert r"\textbackslash{}input\{x\} \& 5\%" in rendered(r"\input{x} & 5%", "latex")


def test_on_a_terminal():
    assert r"\x1b[2J" in rendered("\x1b[2J", "text")


def test_in_jupyter():
    assert "&lt;b&gt;" in Table(["note"], [[UserText("<b>")]])._repr_html_()
