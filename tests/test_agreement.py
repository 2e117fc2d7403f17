"""The figures in docs/agreement.md are those that the code gives today."""

import re
from collections import Counter

import pytest
from capture_support import EXAMPLES, capture
from support import ROOT, outside, read_csv, save

import burden
from burden.reconciliation.publications import reconcile_costs, reconcile_incidence

PAGE = (ROOT / "docs/agreement.md").read_text(encoding="utf-8")
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in PAGE.splitlines()
    if line.startswith("| ")
]


def cells_after(label):
    """The rest of the one row that has this cell."""
    (row,) = (row for row in ROWS if label in row)
    return row[row.index(label) + 1 :]


def ours(label):
    """The figure that follows the printed one."""
    return cells_after(label)[1]


def results_of(name):
    return burden.run(burden.load(ROOT / "assumptions" / name))


@pytest.fixture(scope="module")
def costs():
    return reconcile_costs()


@pytest.fixture(scope="module")
def incidence():
    return reconcile_incidence()


def test_the_2010_headlines(base_results):
    both = base_results, results_of("scenarios/corrected.yaml")
    figures = {
        "People with visual impairment, million (calibrated)": ("prevalence", 1e6),
        "Direct cost, $ billion": ("direct_cost", 1e9),
        "Deadweight loss, $ billion": ("deadweight_loss", 1e9),
        "Productivity loss, $ billion": ("productivity_loss", 1e9),
        "Informal care, $ billion": ("informal_care", 1e9),
        "DALYs, million": ("dalys", 1e6),
        "Deaths, thousand": ("deaths", 1e3),
        "YLL, thousand": ("yll", 1e3),
    }
    for label, (measure, unit) in figures.items():
        today = [f"{results.value(measure, 2010) / unit:,.0f}" for results in both]
        assert cells_after(label)[1:] == today
    assert ours("World direct cost, $ billion") == ours("Direct cost, $ billion")


def test_the_counts_of_cells_and_of_errata(costs, incidence):
    authors = "Access Economics (2010)", "Deloitte Access Economics (2017)"
    for author, reconciliation in zip(authors, (costs, incidence), strict=True):
        count = Counter(cell.status for cell in reconciliation.comparisons)
        assert (
            f"Of its {count.total():,} printed cells, {count['agrees']:,} agree, "
            f"{count['input']} are inputs, {count['calibrated']} are calibrated, "
            f"{count['erratum']} are errata, {count['not comparable']:,} are not comparable and "
            f"{count['miss']} are misses."
        ) in " ".join(PAGE.split())
        errata = PAGE.partition(f"### {author}\n")[2].partition("\n#")[0]
        assert list(map(int, re.findall(r"(?m)^(\d+)\. ", errata))) == list(reconciliation.errata)


def test_the_largest_differences(costs):
    rows = [row for row in ROWS if re.fullmatch(r"\d\.\d+(-\d\.\d+)?", row[0])]
    assert len(rows) == 11
    for span, *_, largest in rows:
        chapter = span[0]
        numbers = [int(end[2:]) for end in span.split("-")]
        tables = [f"{chapter}.{number}" for number in range(numbers[0], numbers[-1] + 1)]
        gaps = [cell.percent_beyond_rounding for cell in costs.comparisons if cell.table in tables]
        assert largest == f"{max(gaps):.1f}", span


def test_uk_incidence():
    found = burden.estimate_incidence()
    cases = found.incidence.query("sex == 'all' and age == 'all'").set_index("cause").cases
    risks = found.lifetime_risk.query("sex == 'all'").set_index("cause")
    for cause in ("permanent", "all"):
        assert ours(f"New cases, {cause} causes") == f"{cases[cause]:,.0f}"
        assert ours(f"Cumulative risk, {cause} causes") == f"{risks.cumulative[cause]:.1%}"
        assert ours(f"First onset, {cause} causes") == f"{risks.first_onset[cause]:.1%}"
    assert ours("New cases a year, all causes") == f"{cases['all']:,.0f}"


@pytest.mark.parametrize(
    ("file", "model", "headline"),
    [
        ("wa_blind.csv", "A:B", "Blind people in Western Australia"),
        ("wa_children.csv", "petersen", "Blind children there"),
    ],
)
def test_western_australia(file, model, headline):
    _, models = capture(EXAMPLES / file, "--interval", "wald")
    total, low, high = (f"{float(models[model][one]):,.0f}" for one in ("estimate", "low", "high"))
    assert ours(f"`{model}`").startswith(f"{total} ({low} to {high})")
    assert ours(headline) == total


def test_braga():
    _, models = capture(EXAMPLES / "braga_inferred.csv")
    for terms in ("L2:L3", "L1:L2+L2:L3", "L1:L2", "L1:L3+L2:L3"):
        model = f"pch_logistic[{terms}]"
        assert ours(f"`{model}`") == f"{float(models[model]['estimate']):,.0f}"
    assert ours("People with visual impairment in Braga") == ours("`pch_logistic[L2:L3]`")


def test_india_and_the_uk():
    india = results_of("examples/india-blindness.yaml").value("total_cost", 2020)
    assert ours("Cost of blindness, INR billion") == f"{india / 1e9:.1f}"
    uk = results_of("examples/uk-sight-loss.yaml").value("total_with_wellbeing", 2013)
    assert ours("Cost with wellbeing, £ billion") == f"{uk / 1e9:.1f}"


@pytest.mark.filterwarnings("ignore:.*not split by sex")
def test_foodborne_illness():
    cost = results_of("examples/australia-foodborne.yaml").value("total_with_wellbeing", 2019)
    assert ours("Foodborne gastroenteritis, A$ million") == f"{cost / 1e6:,.1f}"


def test_marques_2021_from_the_study_on_the_page():
    for table in outside("today/marques").glob("*.csv"):
        save(table.name, table.read_text(encoding="utf-8"))
    (text,) = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
    results = burden.run(burden.load(save("marques.yaml", text)))
    people = sum(float(row["people"]) for row in read_csv("cases.csv"))
    assert results.value("prevalence", 2020) == pytest.approx(people)
    lost_work = results.value("total_cost", 2020) / 1e9
    assert ours("Lost work, $ billion") == f"{lost_work:.1f}" == "425.2"
