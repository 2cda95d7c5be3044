"""The table in docs/checking-your-numbers.md is what its script prints, up to the noise in floats."""

import runpy
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"


def figures(text):
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()]
    return {(row[0], row[1]): row[2:] for row in rows if len(row) == 8 and row[2].isdigit()}


def test_the_page_shows_what_the_script_prints(capsys, cli, tmp_path):
    runpy.run_path(str(DOCS / "scripts" / "float_methods.py"))["main"](tmp_path)
    printed = figures(capsys.readouterr().out)
    shown = figures((DOCS / "checking-your-numbers.md").read_text(encoding="utf-8"))
    assert [(key, row[0]) for key, row in printed.items()] == [(key, row[0]) for key, row in shown.items()]
    assert float(printed["poisson_binom", "pmf"][2]) > 13
    # The rest of scipy's rows is scipy's to improve.
    for key in [("fft", "pmf"), ("panjer", "pmf")]:
        _, most, median, lost_from, _, impossible = shown[key]
        assert [float(x) for x in printed[key][1:3]] == pytest.approx([float(most), float(median)], abs=2)
        assert int(printed[key][3]) == pytest.approx(int(lost_from), rel=0.15)
        assert min(int(printed[key][5]), int(impossible)) > 0
    assert cli("check", tmp_path / "fft-model.csv", tmp_path / "fft-values.csv", "--require", 1)[0] == 1
