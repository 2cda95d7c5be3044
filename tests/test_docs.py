"""Every example in the README, the docs and the docstrings runs, and prints what it shows.

In a page, `pycon` blocks are one doctest session. In a `console` block each `$ riskexact` line is run, and
`...` stands for any text. A block whose first line has title="NAME" is saved as that file beforehand.
"""

import doctest
import importlib
import re
import shlex
from pathlib import Path

import pytest

import riskexact as rx

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [path for path in sorted((ROOT / "riskexact").rglob("*.py")) if ">>> " in path.read_text(encoding="utf-8")]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def relative(path):
    return path.relative_to(ROOT).as_posix()


def check_session(text, names, place):
    report = []
    test = doctest.DocTestParser().get_doctest(text, names, place, place, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False)
    assert not outcome.failed, "".join(report)
    return test.globs


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_examples_in_page(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for info, body in re.findall(r"^```(.*?)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S):
        assert info.strip() != "python", "a Python example must be a pycon block, so that it is tested"
        if title := re.search(r'title="(.+?)"', info):
            Path(title[1]).write_text(body, encoding="utf-8")
        elif info == "pycon":
            names = check_session(body, names, relative(page))
        elif info == "console":
            for example in re.split(r"^\$ ", body, flags=re.M)[1:]:
                line, _, shown = example.partition("\n")
                program, *arguments = shlex.split(line)
                assert program == "riskexact"
                _, out, err = cli(*arguments)
                assert doctest.OutputChecker().check_output(shown, out + err, FLAGS), f"{line}\n{out}{err}"


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_links_in_page(page):
    prose = re.sub(r"```.*?```|`.*?`|\$\$.*?\$\$", "", page.read_text(encoding="utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.[a-z]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("path", MODULES, ids=relative)
def test_examples_in_docstrings(path):
    module = importlib.import_module(relative(path).removesuffix(".py").replace("/", "."))
    outcome = doctest.testmod(module, extraglobs={"rx": rx}, optionflags=FLAGS)
    assert outcome.attempted
    assert not outcome.failed


def test_every_public_name_is_in_the_reference():
    words = set(re.findall(r"\w+", (ROOT / "docs/python.md").read_text(encoding="utf-8")))
    assert [name for name in rx.__all__ if name not in words or not getattr(rx, name).__doc__] == []


@pytest.mark.parametrize("command", ["table", "summary", "compare", "derive", "prove", "verify", "check"])
def test_every_option_is_in_the_reference(command, cli):
    shown, listed = cli(command, "--help")[1], (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert set(re.findall(r"--[a-z-]+[a-z]", shown.partition("-h, --help")[0])) <= set(re.findall(r"--[a-z-]+", listed))
