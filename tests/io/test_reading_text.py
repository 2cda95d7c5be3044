"""Model files as text: each spelling must give the book that it stands for, or a message that names the cause."""

import io
import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx

BOOK = rx.Portfolio([rx.Policy("0.03", 1500, 2), rx.Policy("0.00125", "1234567.5", 1200)])
PLAIN = "q,amount,count\n0.03,1500,2\n0.00125,1234567.5,1200\n"
NAMED = "name,q,amount,count\nMüller,0.03,1500,2\nZoë,0.00125,1234567.5,1200\n"


def read(content, **options):
    """The rows, and the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        book = rx.read_portfolio(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)
    return book.rows, "\n".join(str(warning.message) for warning in caught)


def refusal(content, **options):
    with pytest.raises(rx.InputError) as error:
        read(content, **options)
    return str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    text = "name;q;amount;count\nMüller;30‰;1.500 €;2\nZoë;1,25‰;1\u00a0234\u00a0567,50 €;1.200\n"
    assert read(text.replace("\n", line_end).encode(encoding)) == (BOOK.rows, "")


def test_another_code_page_can_be_named():
    data = "q,сумма\n0.5,7\n".encode("cp1251")
    assert read(data, encoding="cp1251", columns={"amount": "Сумма"})[0] == (rx.Policy("0.5", 7),)
    assert "encoding=" in refusal(data, encoding="utf-8")


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        NAMED,
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " , "),
        PLAIN.replace("\n", ",\n"),
        PLAIN.replace("\n", "\n\n") + ",,\n  \n\x1a",
        "sep=~\n" + PLAIN.replace(",", "~"),
        "Group life; q and amount\nExported,2024\n\n" + PLAIN,
        "|q|amount|count|\n|---|---:|---|\n|0.03|1,500|2|\n|0.00125|1,234,567.5|1,200|\n",
        '"q" "amount" "count"\n"1" 0.03 1500 2\n"2" 0.00125 1234567.5 1200\n',
        "# q amount count\n3.0e-02 1.5e+03 2.0e+00\n1.25D-03 1.2345675e6 1.2e3\n",
        'Lives, Sum_Insured ,QX\n2,"$1,500",3%\n"1,200","$1,234,567.50",12.5bp\n',
        "PD (%);Exposure (EUR);No. of policies\n3;1.500,-;2\n0,125;1.234.567,5;1200\n",
        "1000 qx\tFace amount ($000)\tn\n30\t1.5\t2\n1.25\t1234.5675\t1200\n",
        "q per mille;Benefit in thousands;n\n30;1,5;2\n1,250;1234,5675;1200\n",
        "q x 100,000;amount kEUR;n\n3000;1.5;2\n125;1234.5675;1200\n",
        "q;amount;count\n3/100;CHF 1'500;2\n1/800;CHF 1\u2019234\u2019567.50;1 200\n",
        'q,amount,count\n="0.03",\uff11\uff15\uff10\uff10,2.0\n.00125,"12,34,567.5",1200\n',
        'note,q,amount,count\n"two\nlines, here",0.03,1500,2\nx,0.00125,1234567.5,1200\n',
        "id,q,amount,count\n#16,0.03,1500,2\n#17,0.00125,1234567.5,1200\n",
        '"q","amount","count"\n"1",0.03,1500,2\n"2",0.00125,1234567.5,1200\n',
        '"q";"amount";"count"\n"1";0,03;1500;2\n"2";0,00125;1234567,5;1200\n',
        '"q" "amount" "count"\n"Ann Lee" 0.03 1500 2\n"b" 0.00125 1234567.5 1200\n',
        "q\tamount\tcount\n3\t0.03\t1500\t2\n17\t0.00125\t1234567.5\t1200\n",
        "N°;q;amount;N° of lives\n1;0,03;1500;2\n2;0,00125;1234567,5;1200\n",
        "q,Sum assured (Rs. lakhs),n\n0.03,0.015,2\n0.00125,12.345675,1200\n",
        '"q (90% of table)","amount (100%, max 5 million)",lives (M)\n0.03,1500,2\n0.00125,1234567.5,1200\n',
        "q (2019 table, %);amount (in 1,000 EUR);n\n3;1.5;2\n0.125;1234.5675;1200\n",
        "q,exposure,amount,count\n0.03,1,1500,2\n0.00125,1,1234567.5,1200\n",
        "cover,q,amount,count\nTotal,0.03,1500,2\nTotal,0.00125,1234567.5,1200\n",
    ],
)
def test_ordinary_files_are_read_without_a_warning(text):
    assert read(text) == (BOOK.rows, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (NAMED + "Total,,1236067.5,1202\n", "line 4: left out, as totals"),
        (NAMED + "Grand total:,0.03125,1236068,1202\n", "line 4: left out, as totals"),
        (NAMED + "Total 2024,0.0013,1481484000,1202\n", "line 4: left out, as totals"),
        (NAMED + "Average,0.015625,618033.75,601\n", "line 4: left out, as totals"),
        (NAMED + ",0.03125,1236067.5,1202\n", "line 4: left out, as totals"),
        (NAMED.replace("Zoë", "North total,,1500,2\nZoë") + "South total,,1234567.5,", "lines 3, 5: left out"),
        (PLAIN + "Summe,1236067.5,1202\n", "line 4: left out, as totals"),
        (PLAIN + ",1236067.5,1202\n", "line 4: left out, as totals"),
        (NAMED.replace("Müller", "Total,0.5,1236067.5,1202\nMüller"), "line 2: left out, as totals"),
        (NAMED.replace("Zoë", "North total,0.03,1500,2\nZoë") + "Total,0.1,1236067.5,1202", "lines 3, 5: left out"),
        (PLAIN + "\nSource: annual report 2024\n", "line 5: left out, as text"),
        (PLAIN + "\nNotes\n1. In dollars, gross of reinsurance\n", "lines 5, 6: left out, as text"),
        (PLAIN.replace("count\n", "count\n-,-,-\n"), "line 2: taken for the units"),
        (PLAIN + "# 0.5,1,1\n", "line 4: left out, as a comment"),
        (PLAIN.replace("0.00125", "Q,Amount,Count\n0.00125"), "line 3: left out, as the header again"),
        (PLAIN.replace("0.00125", "\ufeffq,amount,count\n0.00125"), "line 3: left out, as the header again"),
        (NAMED.replace("Zoë", "#17"), "line 3: counted as data"),
        (NAMED.replace("name", "LGD"), "the column 'LGD' is not used"),
        ("0.5,1,1\n" + PLAIN, "line 1: left out, as numbers above the header"),
        ("q,amount,count\n[%],EUR,-\n3,1500,2\n0.125,1234567.5,1200\n", "line 2: taken for the units"),
        ("q,amount,count,frequency\n0.03,1500,2,monthly\n0.00125,1234567.5,1200,12\n", "'frequency' is not used"),
        ("q;amount;count\n0,03;1500;2\n0.00125;1234567.5;1200\n", "both decimal marks"),
    ],
)
def test_what_is_left_out_is_warned_of(text, warning):
    rows, warned = read(text)
    assert rows == BOOK.rows
    assert warning in warned


def test_policies_that_look_like_totals_are_kept():
    assert len(read(NAMED + "Total Energies,0.01,700,1\n")[0]) == 3
    assert len(read("q,amount\n0.01,1\n0.02,2\n0.03,3\n")[0]) == 3
    assert len(read("cover,q,amount\n" + "Total,0.01,5\n" * 2 + "Total,0.02,7\n" * 2)[0]) == 4


@pytest.mark.parametrize("text", ["q,amount\n0.01,1\n0.02,2\n0.03,3\n0.06,6\n", NAMED + "A,0.1,1,1\nTotal,0.1,9,9\n"])
def test_an_unclear_last_row_needs_the_option(text):
    assert "line 5" in refusal(text)
    assert "last_row='totals'" in refusal(text)
    assert [len(read(text, last_row=meaning)[0]) for meaning in ("totals", "policy")] == [3, 4]


@pytest.mark.parametrize("text", ["q;amount\n3%;1,500\n", 'q,amount\n3%,"1,500"\n', "q\tamount\n3%\t1,500\n"])
def test_an_ambiguous_number_needs_the_option(text):
    assert "'1,500' is ambiguous" in refusal(text)
    assert "1500 with decimal='point'" in refusal(text)
    assert read(text, decimal="point")[0] == (rx.Policy("0.03", 1500),)
    assert read(text, decimal=",")[0] == (rx.Policy("0.03", "1.5"),)


def test_other_cells_settle_an_ambiguous_number():
    assert read("q;amount\n0,03;1,500\n")[0] == read("q,amount\n3%,1.500\n")[0] == (rx.Policy("0.03", "1.5"),)
    assert read("q;amount\n0.03;1,500\n")[0] == read("q;amount\n1,500%;1.500\n".replace("1,5", "3,0"))[0]
    assert read("q;amount;n\n3%;$1,500;1.200\n")[0] == (rx.Policy("0.03", 1500, 1200),)
    assert "ambiguous" in refusal("q;amount;n\n3%;1;1.000\n")
    assert "ambiguous" in refusal("q;amount\n0.03;1,500\n0.03;12,00\n")


@pytest.mark.parametrize(
    ("cells", "row"),
    [
        ("0,1;;1:0,5 3:0,5", rx.Policy("0.1", {1: "1/2", 3: "1/2"})),
        ("0.1;;$1,000: 25 %, $3,000: 75 %", rx.Policy("0.1", {1000: "1/4", 3000: "3/4"})),
        ("0.1;;1:1/2,3:1/2", rx.Policy("0.1", {1: "1/2", 3: "1/2"})),
        ("0.1;;{1: 0.5, 3: 0.5}", rx.Policy("0.1", {1: "1/2", 3: "1/2"})),
        (";Poisson 2,5;Exponential(1.500)", rx.Compound("poisson 2.5", "exponential 1500")),
        (
            ";binomial(100, 0.8);pareto 3 2,000 limit 50,000",
            rx.Compound("binomial 100 0.8", "pareto 3 2000 limit 50000"),
        ),
        (";0:0.7 2:0.3;USD 4", rx.Compound({0: "0.7", 2: "0.3"}, 4)),
    ],
)
def test_pairs_and_laws(cells, row):
    assert read(f"q;frequency;amount\n{cells}\n") == ((row,), "")


def test_a_severity_longer_than_the_csv_module_allows():
    pairs = " ".join(f"{amount}:0.0002{'0' * 20}" for amount in range(5000))
    assert len(read(f"q,amount\n0.5,{pairs}\n")[0][0].severity.amounts()) == 5000


def test_an_empty_count_is_one_with_a_warning():
    assert read("q,amount,count\n0.5,3,\n") == (
        (rx.Policy("0.5", 3),),
        "the file, line 2: the count is empty, and is taken to be 1",
    )


def test_a_column_that_may_hold_counts_is_warned_of():
    assert "each row counts once" in read("q,amount,Number\n0.5,3,7\n")[1]
    assert read("q,amount,Policy number,Country\n0.5,3,7,NL\n")[1] == ""


def test_row_numbers_are_not_taken_for_counts():
    text = "n,q,amount\n" + "".join(f"{n},0.1,7\n" for n in range(1, 6))
    assert "columns={'count': 1} if it holds counts, or columns={'count': None}" in refusal(text)
    assert [row.count for row in read(text, columns={"count": 1})[0]] == [1, 2, 3, 4, 5]
    assert [row.count for row in read(text, columns={"count": None})[0]] == [1] * 5
    assert read(text.replace("n,", "count,")) == read(text, columns={"count": 1})


def test_an_accounting_zero_and_a_comma_after_each_row():
    assert read("q,amount\n0.1, $-   ,\n0.1,500,\n") == ((rx.Policy("0.1", 0), rx.Policy("0.1", 500)), "")


def test_columns_can_be_named_outright():
    text = "rate 2024,rate 2025,benefit,exposure,n\n0.1,0.2,3,4,5\n"
    assert "columns={'q': 'NAME'}" in refusal(text)
    assert "3 (benefit), 4 (exposure) could each be amount" in refusal(text, columns={"q": "rate 2025"})
    assert read(text, columns={"q": "RATE_2025", "amount": 4, "count": None})[0] == (rx.Policy("0.2", 4),)
    assert "there is no column 'heads'" in refusal(PLAIN, columns={"count": "heads"})
    assert "choose from q, frequency" in refusal(PLAIN, columns={"sum": "amount"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("q,amount\n", "no rows"),
        ("0.03,1\n0.04,2\n", "have no names"),
        ("age,amount\n30,1\n", "no column for q or frequency"),
        ("q,amount (%)\n0.1,1\n", "no column for amount"),
        (bytes(range(256)), "neither text nor a workbook"),
        ("q,amount\n0.1,1:0.5 2:0.4804\n", "line 2, column 2 (amount): the probabilities of the amounts sum to 0.9804"),
        ("q,amount\n0.1,1:0.5 2:0.4804\n", "0.0196 is missing"),
        ("q,amount\n3,1\n", "put % or ‰"),
        ("q,amount\n0.1,(500)\n", "must not be negative"),
        ("q,amount\n0.1,5%\n", "cannot be a percentage"),
        ("q,amount\n0.1,$5\n0.1,€5\n", "line 3, column 2 (amount): '€5' is in €"),
        ("q,amount\n0.1,1.2.3\n", "not '1.2.3'"),
        ("q,amount\n0.1,1e999999\n", "line 2, column 2 (amount): the exponent"),
        ("q,amount\n0.1,1,500\n", "line 2: there are 3 cells, but the header has 2"),
        ("q,amount,note\n0.1,1,500,\n", "line 2: there are 4 cells"),
        ("q,amount\n0.1,1\n0.2;2\n", "line 3: '0.2;2' is not separated by ','"),
        ("q,amount,count\n0.1,1,000\n", "looks like the end of the number before it"),
        ("name;q;amount\na;0.1;1;5\nb;0.1;1;6\n", "line 2: there are 4 cells"),
        ("q,amount,count\n0,03,1000,\n", "line 2: there are 4 cells"),
        ("amount,q\n1,500,0.1\n2,500,0.1\n", "line 2: there are 3 cells"),
        ('name,q,amount\nSmith,0.1,100\n",0.2,200\n",0.3,700\n', "line 3: a quotation mark is not closed"),
        ("q,amount\n0.1,1\nq (%),amount\n1,5\n", "line 3, column 1 (q): the header is repeated with another unit"),
        ("q,amount\n0.1,-\n0.1,-\n", "line 3, column 2 (amount)"),
        ("q amount count\n0.1 1\n", "line 2: there are 2 cells"),
        ('q,amount,name\n0.1,1,"Ann\n0.2,2,Bob\n0.3,3,Cy"\n', "line 2: a quotation mark is not closed"),
        ("q,amount\n0.1,1\nunknown,unknown\n", "line 3, column 1 (q)"),
        ("q,amount\n#N/A,1\n", "not '#N/A'"),
        ("id,q,amount\nA1,0.1,1\nA2,,\n", "line 3, column 2 (q): q is missing"),
        ("id,q,amount\nA1,0.1,1\nTotal Energies,n/a,5\n", "line 3, column 2 (q)"),
        ("id,q,amount\nA1,0.1,1\nTotal Energies,,5\nA2,0.1,1\n", "line 3, column 2 (q): q is missing"),
        ("q,amount\n0.1,1\n0.1,2\n,7\n", "line 4, column 1 (q): q is missing"),
        ("q,frequency,amount\n0.1,poisson 2,1\n", "not both"),
        ("frequency,amount\n0.1,1\n", "'poisson RATE'"),
        ("q,amount,count\n0.1,1,2.5\n", "whole number"),
    ],
)
def test_refusals_name_the_cause(content, message):
    assert message in refusal(content)


def test_several_problems_are_given_at_once():
    lines = refusal('Title\n\nq,amount,count,note\n0.1,1,1,"a\nb"\nx,-1,1,\n' + "2,1,1,\n" * 100 + "0.1,1,y,\n").split(
        "\n"
    )
    assert [line.split(":")[0] for line in lines[:2]] == [
        f"the file, line 6, column {c}" for c in ("1 (q)", "2 (amount)")
    ]
    assert lines[-2].startswith("the file, line 107, column 3 (count)")
    assert lines[-1] == "the file: and 96 more problems"


def test_a_long_file_shares_its_parts_and_finds_its_subtotals():
    block = "".join(f"p{i},0.0{i % 7 + 1},{i % 5 + 1}\n" for i in range(700))
    rows, warned = read(f"id,q,amount\n{block}Subtotal,0.04,2100\n{block}")
    assert rows == tuple(rx.Policy(f"0.0{i % 7 + 1}", i % 5 + 1) for i in range(700)) * 2
    assert "line 702" in warned
    assert (len({id(row.frequency) for row in rows}), len({id(row.severity) for row in rows})) == (7, 5)


@given(
    st.lists(st.tuples(st.integers(1, 9999), st.integers(0, 10**11)), min_size=1, max_size=2),
    st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(["{}", "${}", "{} €", "EUR {}"]),
)
def test_any_locale_reads_back(policies, marks, separator, money):
    local = str.maketrans(",.", marks)
    lines = [("q", "amount")]
    lines += [
        (f"0.{q:04}".translate(local), money.format(f"{c // 100:,}.{c % 100:02}".translate(local))) for q, c in policies
    ]
    text = "".join(separator.join(f'"{cell}"' for cell in line) + "\n" for line in lines)
    assert read(text)[0] == tuple(rx.Policy(Fraction(q, 10**4), Fraction(c, 100)) for q, c in policies)


@given(st.lists(st.lists(st.text('01.,%:-/e"#$ a\n', max_size=5), max_size=4), max_size=4), st.sampled_from(",;\t "))
def test_any_text_is_read_or_refused(rows, separator):
    text = "\n".join(separator.join(row) for row in [["q", "amount", "count"], ["0.5", "1", "1"], *rows])
    try:
        book = read(text)[0]
    except rx.InputError as error:
        book = str(error)
    assert book[0] == rx.Policy("0.5", 1) or "line" in book
