import csv
from decimal import Decimal

import pytest

import riskexact as rx


def rows_of(cli, line):
    status, out, _ = cli("compare", *line.split(), "--format", "csv")
    assert (status, out.splitlines()[0]) == (0, "method,order,measure,source,value")
    return list(csv.DictReader(out.splitlines()))


def test_no_bound_of_any_method_is_below_its_true_error(cli):
    rows = rows_of(cli, "gerber --digits 6")
    true = {(r["method"], r["order"], r["measure"]): Decimal(r["value"]) for r in rows if r["source"] == "true"}
    assert len(true) == 9 * 3 * 4
    assert len(rows) > 2 * len(true)
    assert [r for r in rows if Decimal(r["value"]) < true[r["method"], r["order"], r["measure"]]] == []


def test_the_overview_has_a_line_for_each_method_and_order(cli):
    lines = cli("compare", "gerber", "--order", "2")[1].splitlines()
    assert [line.split()[:2] for line in lines[2:5]] == [["de-pril", "2"], ["kornya", "2"], ["hipp", "2"]]


def test_a_tolerance_gives_the_lowest_guaranteed_order(cli):
    (row,) = rows_of(cli, "gerber --method kornya --tolerance 1e-8 --measure l1")
    before, found = (rx.bounds(rx.kornya(rx.example("gerber"), int(row["order"]) + k)).best("l1") for k in (-1, 0))
    assert before.value > Decimal("1e-8") >= found.value == Decimal(row["value"])


def test_a_bound_whose_conditions_fail_is_left_out_with_the_reason(cli, tmp_path):
    (tmp_path / "book.csv").write_text("q,amount\n0.5,1\n0.1,2\n")
    status, out, _ = cli("compare", tmp_path / "book.csv", "--method", "hipp", "--order", 2)
    table, _, notes = out.partition("\n\n")
    assert (status, "true" in table, "dhaene-depril1994" in table) == (0, True, False)
    assert "dhaene-depril1994" in notes
    assert "below 1/2" in " ".join(notes.split())


@pytest.mark.parametrize("options", ["--tolerance 0", "--tolerance 1e-3 --order 2", "--method hipp --order 0"])
def test_bad_options(cli, options):
    status, out, err = cli("compare", "gerber", *options.split())
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_the_overview_leaves_out_a_vacuous_bound(cli):
    table, _, notes = cli("compare", "gerber", "--order", "2")[1].partition("\n\n")
    assert ("fourier" in table, "pitts2004" in table) == (True, False)
    assert "2 or more" in " ".join(notes.split())


def test_a_divergent_method_does_not_hold_up_the_others():
    table = rx.compare(rx.Portfolio([rx.Policy("0.99", 1, 2), rx.Policy("0.1", 2)]), orders=[3], digits=3)
    assert {row["method"] for row in table if row["source"] == "true"} == {"hipp"}
    assert any(note.startswith("de-pril 3, kornya 3: its true errors") for note in table.notes)


def test_a_hopeless_tolerance_is_given_up():
    table = rx.compare(rx.Portfolio([rx.Policy("0.4999999", 1)]), "de-pril", tolerance="1e-6")
    assert len(table) == 0
    assert "up to 12 is guaranteed to meet 1e-6, nor is order 100" in table.notes[0]


def test_a_tolerance_that_needs_a_high_order():
    (row,) = rx.compare(rx.Portfolio([rx.Policy("0.25", 1)]), "de-pril", tolerance="1e-9", measure="l1")
    assert row["order"] > 12


def test_a_heavy_tail_gets_its_bounds_without_true_errors():
    table = rx.compare(rx.Portfolio([rx.Policy("0.1", 1, 3), rx.Compound("nbinom 0.01 0.0001", 1)]), orders=[0])
    sources = {row["source"] for row in table if row["method"] != "binomial"}
    assert ("true" in sources, "hipp1986-2" in sources) == (False, True)
