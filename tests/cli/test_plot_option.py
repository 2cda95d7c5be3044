import sys

import pytest


@pytest.mark.parametrize(
    "command",
    [
        "table gerber --at 0..3 --exact --unit 2",
        "compare gerber --order 3",
        "compare gerber --method de-pril --tolerance 1e-2 --measure l1",
    ],
)
def test_the_result_is_printed_and_drawn(cli, tmp_path, command):
    assert cli(*command.split(), "--plot", tmp_path / "a.svg") == cli(*command.split())
    assert "gerber" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_model_with_an_awkward_name(cli, tmp_path, recwarn):
    (model := tmp_path / "$a_{$ 保険.csv").write_text("q,amount\n0.5,1\n")
    status, _, err = cli("table", model, "--plot", tmp_path / "a.png")
    assert (status, err, recwarn.list) == (0, "", [])


@pytest.mark.parametrize(
    ("name", "cause"), [("a.jpg", ".png, .svg or .pdf"), ("no/a.png", "no folder"), ("d.png", "is a folder")]
)
def test_a_bad_file_is_refused_before_the_model_is_read(cli, tmp_path, name, cause):
    (tmp_path / "d.png").mkdir()
    status, out, err = cli("table", "missing.csv", "--plot", tmp_path / name)
    assert (status, out) == (2, "")
    assert cause in err


def test_without_matplotlib(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, out, err = cli("table", "gerber", "--plot", tmp_path / "a.png")
    assert (status, out) == (2, "")
    assert "pip install matplotlib" in err
