import mpmath
import pytest


@pytest.fixture
def model(tmp_path):
    def write(*lines):
        (path := tmp_path / "book.csv").write_text("\n".join(lines))
        return path

    return write


def values(out):
    return {line.split(",")[0]: line.split(",")[-1] for line in out.splitlines()}


def test_a_fine_lattice_is_named_and_not_rounded(cli, model):
    status, out, err = cli("summary", model("q,amount", "0.5,123456.78", "0.5,0.01"), "--format", "csv")
    assert (status, values(out)["value_at_risk"]) == (0, "123456.79")
    assert "very fine lattice, of step 0.01" in err
    assert "--unit 1000" in err


@pytest.mark.parametrize(("rule", "mean"), [("down", 100), ("up", 200), ("nearest", 200), ("split", 150)])
def test_summary_has_the_same_bracket_for_each_rule(cli, model, rule, mean):
    found = values(
        cli("summary", model("q,amount", "0.1,1500"), "--unit", 1000, "--rounding", rule, "--format", "csv")[1]
    )
    assert [float(found[name]) for name in ("mean_lower", "mean", "mean_upper")] == [100, mean, 200]
    assert (found["value_at_risk_lower"], found["value_at_risk_upper"]) == ("1000", "2000")
    assert {"cdf_at_var_lower", "stop_loss_at_var_upper"} < set(found)


def test_a_law_without_a_unit_is_offered_one(cli, model):
    status, out, err = cli("table", model("frequency,amount", "poisson 20,lognormal 9 1.2"))
    assert (status, out) == (2, "")
    assert "--unit 100 " in err


def test_risks_that_round_to_nothing_are_counted(cli, model):
    err = cli("table", model("q,amount,count", "0.1,400,7", "0.1,0,2", "0.1,1400,1"), "--unit", 1000)[2]
    assert "rounds to 0 for 7 of the 10 risks" in err


def test_a_law_with_no_mean_has_a_value_at_risk(cli, model):
    book = model("q,amount", "1,pareto 0.5 1")
    status, out, err = cli("summary", book, "--unit", 10, "--levels", "0.9", "--format", "csv")
    found = values(out)
    # P(X > 99) = 100^-0.5.
    assert (status, found["value_at_risk_lower"], found["value_at_risk_upper"]) == (0, "90", "100")
    assert found["mean"] == found["tvar"] == ""
    assert "is infinite" in err
    status, out, err = cli("table", book, "--unit", 10, "--at", 0, "--format", "csv")
    assert (status, out.split()[0]) == (0, "s,pmf,cdf,sf")
    assert "stop_loss is left out" in err


def test_compare_rounds_and_limits_too(cli, model):
    options = ["--method", "hipp", "--order", 1, "--format", "csv"]
    rounded = cli("compare", model("q,amount", "0.1,1234", "0.2,9999"), "--unit", 1000, "--limit", 3000, *options)
    assert rounded[:2] == (0, cli("compare", model("q,amount", "0.1,1000", "0.2,3000"), *options)[1])


def test_a_table_of_the_bracket(cli, model):
    book = model("q,amount", "1,exponential 1")
    out = cli("table", book, "--unit", 1, "--bracket", "--at", 2, "--columns", "sf", "--format", "csv")[1]
    assert out.split()[0] == "s,sf_lower,sf_upper"
    assert list(map(float, out.split()[1].split(","))) == pytest.approx([2, mpmath.exp(-3), mpmath.exp(-2)])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--rounding up", "needs --unit"),
        ("--bracket", "needs --unit"),
        ("--unit 0", "--unit must be positive"),
        ("--limit lots", "--limit"),
        ("--unit 2 --bracket --method hipp", "does not go with"),
        ("--factors individual", "has no factors"),
    ],
)
def test_bad_options(cli, options, cause):
    status, out, err = cli("table", "gerber", *options.split())
    assert (status, out) == (2, "")
    assert cause in err
