"""A whole analysis, from the user's files to every figure that is reported."""

from dataclasses import dataclass

import numpy as np

from burden.capture import loglinear
from burden.capture.choice import SIGNIFICANCE_LEVEL, ModelChoice, cautions, choose
from burden.capture.classical import FEW_IN_COMMON, Pair, classical, pairs
from burden.capture.estimate import Estimate
from burden.capture.histories import Flags, Histories, combination_of
from burden.capture.history_table import read_history_table
from burden.capture.mixtures import mixtures
from burden.capture.partial_history import DependenceScenario, scenarios
from burden.capture.people import read_people
from burden.capture.prevalence import PrevalenceRates, prevalence
from burden.capture.records import Records, check_lists, merged
from burden.capture.request import CaptureRequest, flag_of, index_of
from burden.capture.strata import StrataEstimates, stratify
from burden.problems import Findings, Problem, refuse


@dataclass(frozen=True)
class CaptureAnalysis:
    request: CaptureRequest
    records: Records
    histories: Histories
    search: loglinear.Search
    pairs: list[Pair]
    log_linear: list[Estimate]
    classical: list[Estimate]
    scenarios: list[DependenceScenario]
    mixtures: list[Estimate]
    choice: ModelChoice
    strata: StrataEstimates | None
    prevalence: PrevalenceRates | None
    cautions: list[str]
    warnings: list[Problem]

    @property
    def other_methods(self) -> list[Estimate]:
        partial_history = [scenario.estimate for scenario in self.scenarios]
        return [*self.classical, *partial_history, *self.mixtures]

    @property
    def estimates(self) -> list[Estimate]:
        of_pairs = []
        for pair in self.pairs:
            of_pairs += [pair.petersen, pair.chapman]
        return [*of_pairs, *self.log_linear, *self.other_methods]


def analyse(request: CaptureRequest) -> CaptureAnalysis:
    findings = Findings()
    _refuse_unused_options(request)
    records = _read_records(request, findings)
    histories = records.histories()

    search, models, named_index = _models(request, histories)
    log_linear = loglinear.estimates(histories, models, request.interval)
    named = None if named_index is None else log_linear[named_index]
    choice = choose(log_linear, request.choose, named)

    strata = None
    rates = None
    if chosen := choice.chosen:
        index = next(index for index, estimate in enumerate(log_linear) if estimate is chosen)
        strata = stratify(records, chosen, models[index], request.interval, request.pool)
        rates = prevalence(request, chosen, records.bands, strata, findings)
        if request.pool and not strata:
            message = "there are no strata to share the estimate among. Add --ages or --by."
            findings.warn("--pool", message)
    elif request.population is not None:
        findings.warn("--population", "there is no estimate, and so no prevalence.")

    all_cautions = cautions(choice) + _sparse_data_cautions(histories, strata)
    if rates:
        all_cautions += rates.notes
    return CaptureAnalysis(
        request=request,
        records=records,
        histories=histories,
        search=search,
        pairs=pairs(histories),
        log_linear=log_linear,
        classical=classical(histories, request.interval),
        scenarios=scenarios(histories),
        mixtures=mixtures(histories),
        choice=choice,
        strata=strata,
        prevalence=rates,
        cautions=all_cautions,
        warnings=list(dict.fromkeys(findings.warnings)),
    )


def _read_records(request: CaptureRequest, findings: Findings) -> Records:
    if len(request.files) == 1:
        records = read_history_table(request, findings)
        where = request.files[0].label
    else:
        records = read_people(request, findings)
        where = "The lists"
    records = merged(records, request.merge)
    check_lists(records, where)
    return records


def _refuse_unused_options(request: CaptureRequest) -> None:
    """An option that would do nothing is more likely a misunderstanding than a choice."""

    def refuse_any(names: list[str], needs: str) -> None:
        for name in names:
            if getattr(request, name):
                message = f"this needs {needs}. Give that, or leave the option out."
                raise refuse(flag_of(name), message)

    if len(request.files) == 1:
        refuse_any(["match", "dates", "deaths", "on"], "one file of people for each list")
    else:
        refuse_any(["lists"], "a single table of capture histories")
    if request.population is None:
        refuse_any(["standard", "extrapolate", "severity", "zero_elsewhere"], "--population")
    if request.population not in request.inputs:
        refuse_any(["place"], "a table in --population")
    if request.population is None:
        refuse_any(["year"], "--population")


def _models(
    request: CaptureRequest, histories: Histories
) -> tuple[loglinear.Search, Flags, int | None]:
    """The search, its models, and which of them the user named."""
    lists = len(histories.lists)
    search = request.search or loglinear.default_search(lists)
    most = loglinear.MAX_LISTS_FOR[search]
    if lists > most:
        raise refuse(
            "--search",
            f"with more than {most} lists there are too many {search} models. Use stepwise.",
        )
    models = loglinear.models_to_try(histories, search)
    if request.model is None:
        return search, models, None
    named = _named_model(request.model, histories)
    if not (models == named).all(axis=1).any():
        models = np.concatenate([models, named[None]])
    is_named = (models == named).all(axis=1)
    return search, models, int(is_named.argmax())


def _named_model(text: str, histories: Histories) -> Flags:
    lists = len(histories.lists)
    terms = []
    if text.strip().casefold() != loglinear.INDEPENDENCE:
        for term in text.split("+"):
            indices = [index_of(name, histories.lists, "--model") for name in term.split(":")]
            terms.append(combination_of(indices))
    if 2**lists - 1 in terms:
        raise refuse(
            "--model",
            "a term of all the lists together can never be estimated. Leave a list out of it.",
        )
    return loglinear.model_with(lists, terms)


def _recaptured(histories: Histories) -> float:
    """The people who are on more than one list."""
    return float(histories.frequencies[2:].sum())


def _is_sparse(histories: Histories) -> bool:
    return 0 < _recaptured(histories) <= FEW_IN_COMMON


def _sparse_data_cautions(histories: Histories, strata: StrataEstimates | None) -> list[str]:
    messages = []
    if _is_sparse(histories):
        recaptured = _recaptured(histories)
        messages.append(f"The estimate rests on just {recaptured:.0f} found on more than one list.")
    if strata is None:
        return messages

    sparse = [stratum.label for stratum in strata.each if _is_sparse(stratum.histories)]
    poor = [
        stratum.label for stratum in strata.each if stratum.estimate.fit.p <= SIGNIFICANCE_LEVEL
    ]
    empty = [stratum.label for stratum in strata.each if not stratum.histories.seen]
    if strata.pooled:
        messages.append(
            "The strata share out the overall estimate, "
            "which assumes that the lists are as complete in each."
        )
    elif sparse:
        messages.append(
            f"These strata have {FEW_IN_COMMON} or fewer people on more than one list: "
            f"{'; '.join(sparse)}."
        )
    if poor:
        messages.append(f"The chosen model fits these strata poorly: {'; '.join(poor)}.")
    if empty:
        messages.append(
            f"Sums over the strata count nobody where the lists have nobody: {'; '.join(empty)}."
        )
    if strata.unplaced:
        share = strata.unplaced / strata.seen
        messages.append(
            f"{strata.unplaced:,.0f} of the people seen ({share:.1%}) are in no stratum, "
            "so the strata are low."
        )
    return messages
