"""The models side by side, and the partial-history model as Ramos (2021) lays it out."""

import math
from collections.abc import Sequence

import numpy as np

from burden.book.contents import Chart, Column, Row, Series, Sheet, Value
from burden.capture.analysis import CaptureAnalysis
from burden.capture.choice import PLAUSIBLE_AIC
from burden.capture.estimate import NAN, Estimate
from burden.capture.histories import Floats
from burden.capture.partial_history import OWN_SCALE
from burden.capture.report.lists import ESTIMATE_COLUMNS, source

MAX_CURVES = 6
POINTS = 40
BASE_10 = 1 / math.log(10)
LIKELIHOOD = "Log likelihood (base 10)"
ASSUMPTION = (
    "These models follow Ramos (2021). They give every list the same chance of finding someone "
    "new, which suits few registers."
)

MAX_CHARTED = 14
MAX_PRINTED = 8
LONGEST_LABEL = 16
MAX_HEIGHT = 4  # the chart's height, at most, as a multiple of the highest estimate
RULES = {"simplest": "simplest fit", "aic": "lowest AIC", "bic": "lowest BIC"}
INTERVALS = {
    "profile": "multinomial profile likelihood",
    "wald": "Wald, on the log of the number missed",
}
PLAUSIBLE = (
    f"A plausible model is within {PLAUSIBLE_AIC} of the lowest AIC, "
    "or is picked by one of the rules."
)
TERMS = "A:B means that being on list A changes the chance of being on list B."
DEVIANCE_COLUMN = Column("Deviance", 2)
P_COLUMN = Column("p", 3)
AIC_COLUMN = Column("AIC", 1)
FIT_COLUMNS = (DEVIANCE_COLUMN, Column("df", 0), P_COLUMN, AIC_COLUMN, Column("BIC", 1))


def partial_history_sheets(analysis: CaptureAnalysis) -> list[Sheet]:
    return [_scenarios(analysis), _coefficients(analysis), _curves(analysis)]


def _scenarios(analysis: CaptureAnalysis) -> Sheet:
    rows = []
    for scenario in analysis.scenarios:
        model = scenario.estimate
        figures: list[Value] = [NAN] * 4
        if model.exists:
            peak = float(scenario.trials.curve(np.array([model.total]))[0])
            figures = [
                peak * BASE_10,
                model.fit.deviance,
                model.fit.aic,
                scenario.fit_to_overlaps(model.total).p,
            ]
        note = model.remarks.replace(OWN_SCALE, "").strip() or None
        rows.append(Row([scenario.name, model.total, model.low, model.high, *figures, note]))
    fits = [Column(heading, 1) for heading in (LIKELIHOOD, "Regression deviance", "Regression AIC")]
    columns = [
        Column("Lists that depend"),
        *ESTIMATE_COLUMNS,
        *fits,
        Column("p, fit to the overlaps", 3),
        Column("Note"),
    ]
    notes = [
        "Units: people. Intervals: profile likelihood. "
        "The results depend on the order of the lists.",
        f"{ASSUMPTION} A small p means that the model does not fit.",
        "Compare rows by likelihood. "
        "Each regression has its own number of rows, so their AICs cannot be compared.",
        source(analysis),
    ]
    return Sheet("Partial histories", "The partial-history logistic model", notes, columns, rows)


def _coefficients(analysis: CaptureAnalysis) -> Sheet:
    rows = []
    for scenario in analysis.scenarios:
        if scenario.estimate.exists:
            for coefficient in scenario.coefficients(scenario.estimate.total):
                rows.append(Row([scenario.name, *coefficient, coefficient.p]))
    columns = [
        Column("Lists that depend"),
        Column("Chance of being on"),
        Column("Coefficient", 2),
        Column("Standard error", 2),
        Column("p", 4),
    ]
    notes = [
        "Units: log odds, at each model's estimate. "
        "A class in which all or none are listed has no coefficient.",
        source(analysis),
    ]
    return Sheet("Coefficients", "Coefficients of the partial-history models", notes, columns, rows)


def _totals_to_chart(analysis: CaptureAnalysis) -> Floats:
    """From the people seen to about as far beyond the models' estimates."""
    seen = analysis.histories.seen
    peaks = [scenario.estimate.total for scenario in analysis.scenarios if scenario.estimate.exists]
    last = 5 * seen + POINTS
    if peaks:
        last = max(2 * float(np.median(peaks)) - seen, seen + POINTS)
    return np.unique(np.linspace(seen, last, POINTS).round())


def _curves(analysis: CaptureAnalysis) -> Sheet:
    totals = _totals_to_chart(analysis)
    named_curves = []
    for scenario in analysis.scenarios:
        named_curves.append((scenario.name, scenario.trials.curve(totals) * BASE_10))
    named_curves.sort(key=lambda named: -named[1].max())
    names, curves = zip(*named_curves[:MAX_CURVES], strict=True)
    rows = [Row(cells) for cells in np.column_stack([totals, *curves]).tolist()]
    columns = [Column("Total", 0), *(Column(name, 1) for name in names)]

    alt_text = (
        "Line chart of each model's log likelihood against the total. "
        f"{names[0]} reaches the highest."
    )
    series = [Series(index + 1, "line") for index in range(len(curves))]
    lowest = min(curve[len(totals) // 4] for curve in curves)
    highest = curves[0].max()
    span = round_span(lowest - 1, highest + 1)
    chart_title = "Likelihood of each total"
    chart = Chart(
        "scatter", chart_title, alt_text, series, "Total people", LIKELIHOOD, value_range=span
    )
    notes = [
        f"Units: log likelihood in base 10, for up to {MAX_CURVES} models that reach highest.",
        source(analysis),
    ]
    title = "Likelihood curves of the partial-history models"
    return Sheet("Likelihood curves", title, notes, columns, rows, [chart])


def standings(analysis: CaptureAnalysis) -> dict[str, str]:
    """Why each plausible model is of interest."""
    choice = analysis.choice
    found = {}
    for model in choice.plausible:
        words = []
        if model is choice.chosen:
            words.append("chosen")
        if len(analysis.log_linear) > 1:
            words += [RULES[rule] for rule, picked in choice.by_rule.items() if picked is model]
        found[model.model] = ", ".join(words) or "plausible"
    return found


def leading_models(analysis: CaptureAnalysis, most: int = MAX_CHARTED) -> list[Estimate]:
    """All the models if they are few.

    Otherwise the rules' picks, the extremes, and the plausible with least AIC.
    """
    choice = analysis.choice
    if len(analysis.log_linear) <= most or not choice.plausible:
        return analysis.log_linear[:most]
    by_aic = sorted(choice.plausible, key=lambda model: model.fit.aic)
    extremes = [choice.plausible[0], choice.plausible[-1]]
    wanted = [choice.chosen, *choice.by_rule.values(), *extremes, *by_aic]
    distinct = {model.model: model for model in wanted if model}
    shown = list(distinct.values())[:most]
    return sorted(shown, key=lambda model: model.total)


def _figures(model: Estimate) -> list[Value]:
    fit = model.fit
    return [model.total, model.low, model.high, fit.deviance, fit.df, fit.p, fit.aic, fit.bic]


def _units(analysis: CaptureAnalysis) -> str:
    return f"Units: people. Intervals: {INTERVALS[analysis.request.interval]}."


def models_sheet(analysis: CaptureAnalysis) -> Sheet:
    standing = standings(analysis)
    rows = []
    for model in analysis.log_linear:
        cells = [model.model, *_figures(model), standing.get(model.model), model.remarks or None]
        rows.append(Row(cells, bold=model is analysis.choice.chosen))
    columns = [Column("Model"), *ESTIMATE_COLUMNS, *FIT_COLUMNS, Column("Standing"), Column("Note")]
    notes = [
        _units(analysis),
        f"{TERMS} {PLAUSIBLE}",
        "p leaves out combinations fitted as empty.",
        source(analysis),
    ]
    title = f"Every log-linear model of the {analysis.search} search"
    return Sheet("Models", title, notes, columns, rows)


def other_methods_sheet(analysis: CaptureAnalysis) -> Sheet:
    models = (*analysis.classical, *analysis.mixtures)
    rows = [Row([model.model, *_figures(model), model.remarks or None]) for model in models]
    notes = [
        f"{_units(analysis)} The mixtures always have profile intervals.",
        "M0 gives all people and lists one chance; t lets lists differ, h lets people differ, and "
        "b lets being listed change the chance. The mixtures let people differ but not lists. "
        "A small p means that a model does not fit.",
        source(analysis),
    ]
    columns = [Column("Model"), *ESTIMATE_COLUMNS, *FIT_COLUMNS, Column("Note")]
    title = "Classical models and mixtures, for comparison"
    return Sheet("Other methods", title, notes, columns, rows)


def estimates_sheet(analysis: CaptureAnalysis) -> Sheet:
    """A long name is charted under its number."""
    models = [model for model in leading_models(analysis) if model.exists]
    if models:
        models += _two_list_estimates(analysis)
    is_numbered = any(len(model.model) > LONGEST_LABEL for model in models)

    standing = standings(analysis)
    rows = []
    for number, model in enumerate(models, 1):
        is_chosen = model is analysis.choice.chosen
        label = f"Model {number}" if is_numbered else model.model
        if is_chosen:
            label += " (chosen)"
        figures = [model.total, model.low, model.high]
        error_bars = [model.total - model.low, model.high - model.total]
        cells: list[Value] = [label, *figures, *error_bars, standing.get(model.model)]
        if is_numbered:
            cells.append(model.model)
        rows.append(Row(cells, bold=is_chosen))

    error_bar_columns = [Column("Down to low", 0), Column("Up to high", 0)]
    columns = [Column("Model"), *ESTIMATE_COLUMNS, *error_bar_columns, Column("Standing")]
    if is_numbered:
        columns.append(Column("Terms"))
    charts = [_chart(models)] if models else []
    notes = [_units(analysis), f"{TERMS} {PLAUSIBLE}", source(analysis)]
    return Sheet("Estimates", "How much the choice of model matters", notes, columns, rows, charts)


def _two_list_estimates(analysis: CaptureAnalysis) -> list[Estimate]:
    """Petersen's and Chapman's, if there are just two lists."""
    if len(analysis.pairs) != 1:
        return []
    pair = analysis.pairs[0]
    return [pair.petersen, pair.chapman]


def _chart(models: Sequence[Estimate]) -> Chart:
    """Spreadsheets leave error bars out when they scale an axis, so its end is set here."""
    totals = [model.total for model in models]
    highest = max(totals + [model.high for model in models if math.isfinite(model.high)])
    alt_text = (
        "Each model's estimate as a dot, with its interval. "
        f"They run from {min(totals):,.0f} to {max(totals):,.0f}."
    )
    title = "Estimates with 95% intervals"
    ceiling = MAX_HEIGHT * max(totals)
    if highest > ceiling:
        title += " (the longest run off the top)"
    span = round_span(0, min(highest, ceiling))
    series = [Series(1, "markers", (4, 5))]
    return Chart("line", title, alt_text, series, "Model", "People", value_range=span)


def round_span(low: float, high: float) -> tuple[float, float]:
    """Round ends for an axis that takes in these values."""
    step = 10.0 ** math.floor(math.log10(high - low)) / 2
    return math.floor(low / step) * step, math.ceil(high / step) * step


def brief_sheets(analysis: CaptureAnalysis) -> list[Sheet]:
    """For the terminal, which has room for a few of the models."""
    models = leading_models(analysis, MAX_PRINTED)
    tried = len(analysis.log_linear)
    title = "Log-linear models"
    if len(models) < tried:
        title += f" ({len(models)} of {tried:,})"
    others = [*_two_list_estimates(analysis), *analysis.classical, *analysis.mixtures]
    return [
        _brief(analysis, models, title),
        _brief(analysis, others, "Other methods, for comparison"),
    ]


def _brief(analysis: CaptureAnalysis, models: Sequence[Estimate], title: str) -> Sheet:
    """The names come last, because they can be long."""
    standing = standings(analysis)
    rows = []
    for model in models:
        remark = _brief_remark(model, standing)
        name = f"{model.model}  [{remark}]" if remark else model.model
        fit = model.fit
        rows.append(Row([model.total, model.low, model.high, fit.deviance, fit.p, fit.aic, name]))
    columns = [*ESTIMATE_COLUMNS, DEVIANCE_COLUMN, P_COLUMN, AIC_COLUMN, Column("Model")]
    return Sheet(title, title, [], columns, rows)


def _brief_remark(model: Estimate, standing: dict[str, str]) -> str:
    if not model.exists:
        return model.note.partition(".")[0]
    if model.model in standing:
        return standing[model.model]
    if model.low > 0 and math.isnan(model.high):
        return "no upper limit"
    return ""
