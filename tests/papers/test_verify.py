"""The audit as a whole: its table, the command, and the page of errata."""

import csv
import io
import json
import runpy
from collections import Counter
from pathlib import Path

import pytest

import riskexact as rx
from riskexact.papers.finding import PAPERS

ROOT = Path(__file__).parents[2]


@pytest.fixture
def verify(cli, audit, monkeypatch):
    """The command, on the audit that has already run."""
    monkeypatch.setattr("riskexact.cli.verify.verify", lambda paper, digits: audit)

    def call(*options):
        status, out, err = cli("verify", *options)
        assert (status, err) == (0, "")
        return out

    return call


def test_the_page_of_errata_is_current(audit):
    script = runpy.run_path(str(ROOT / "docs" / "scripts" / "errata.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](audit), "run python docs/scripts/errata.py"


def test_every_paper_is_audited_and_every_item_once(audit):
    assert audit.summary["paper"] == list(PAPERS)
    assert len({(row["paper"], row["item"]) for row in audit}) == len(audit)


def test_the_summary_counts_every_finding(audit):
    counts = {(row["paper"], verdict): n for row in audit.summary for verdict, n in list(row.items())[1:] if n}
    assert counts == Counter((row["paper"], row["verdict"]) for row in audit)


def test_what_is_not_checked_has_a_reason(audit):
    assert all(row["note"] for row in audit if row["verdict"] == "not-checked")


def test_text_is_the_summary_and_then_the_discrepancies(verify, audit):
    text = verify()
    summary, *paragraphs = text.split("\n\n")
    assert f"{summary}\n" == audit.summary.render()
    assert len(paragraphs) == sum(verdict in ("mismatch", "refuted") for verdict in audit["verdict"])
    assert "hipp1986, Table 1, H_1 below 1: mismatch (slip)\n  printed   0.229700\n  computed  0.22979975\n" in text
    assert text == f"{audit!r}\n"


def test_all_lists_everything(verify, audit):
    assert len(verify("--all").split("\n\n")) == 1 + len(audit)


def test_other_formats_list_everything(verify, audit):
    header, *rows = csv.reader(io.StringIO(verify("--format", "csv")))
    assert header[:5] == ["paper", "item", "printed", "computed", "verdict"]
    assert [row[2] for row in rows] == audit["printed"]
    assert [row["verdict"] for row in json.loads(verify("--format", "json"))] == audit["verdict"]
    assert verify("--format", "latex").count(" \\\\\n") == 1 + len(audit)


def test_jupyter_shows_the_summary_and_every_discrepancy(audit):
    assert audit._repr_html_().count("<tr>") == 2 + len(PAPERS) + len(audit.discrepancies)


def test_one_paper_to_a_file(cli, tmp_path):
    path = tmp_path / "audit.csv"
    assert cli("verify", "hipp1986", "--digits", 4, "--format", "csv", "--output", path) == (0, "", "")
    rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    assert {row["paper"] for row in rows} == {"hipp1986"}
    assert (rows[0]["printed"], rows[0]["computed"], rows[0]["verdict"]) == ("0.238195", "0.2382", "match")


@pytest.mark.parametrize(
    ("arguments", "words"), [(["hipp"], "hipp1986"), ([""], "no paper"), (["--digits", 0], "digits")]
)
def test_the_command_refuses_bad_input(cli, arguments, words):
    status, out, err = cli("verify", *arguments)
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize("paper", ["gerber", 3, ["hipp1986"]])
def test_the_function_refuses_an_unknown_paper(paper):
    with pytest.raises(rx.InputError, match="choose from pitts2004"):
        rx.verify(paper)
