"""What a scenario does, and what that costs. Only `burden invest` works it out."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document
from burden.assumptions.fields import Meaning, NumberMap, Section
from burden.assumptions.mappings.entries import scaled
from burden.assumptions.mappings.resolver import Resolution, resolve_schedule
from burden.assumptions.mappings.table import ages_named
from burden.assumptions.mappings.winners import NONE, Point, point_in
from burden.assumptions.shape import Key
from burden.cost.causes import AVERTED
from burden.cost.measures import DALYS, DEATHS, NEW_CASES, POPULATION, PREVALENCE, YLL
from burden.cost.pools import Pools, pool_warnings, pools_of
from burden.cost.stage import DEATH_RATES, HEALTH_RATE, Caveats, Stage, StageInputs
from burden.cost.stages.risks import RISKS, Risks
from burden.dimensions import ALL, POPULATION_DIMENSIONS
from burden.problems import Findings, Problem, refuse, suggestion
from burden.quantity import Quantity

PROGRAMME = "programme"
BY = ("place", "year")
BY_PATIENT = (*POPULATION_DIMENSIONS, "severity")
AIMS = ("treated", "coverage")
NOT_A_SHARE = "It is taken to be a number of people. Give a share of the cases as 'coverage'."
TREATMENT_KEYS = ("cost_per_treatment", "success", "lasts")
SPENDING_KEYS = ("cost", "cost_per_head")


class ItemKeys(Section):
    cause: str | None = None
    """The cause that this treats or prevents."""
    treated: Annotated[
        NumberMap | None,
        Meaning(
            "{1}: treated",
            "a year",
            maximum=1e10,
            unlikely=(0, 1),
            advice=NOT_A_SHARE,
            by=BY_PATIENT,
            in_named_years_only=True,
        ),
    ] = None
    """The people treated in a year, beyond those that the base treats, for all that an entry
    covers. It is interpolated between its years and 0 outside them."""
    coverage: Annotated[
        NumberMap | None, Meaning("{1}: coverage", "share", 0, 1, by=BY_PATIENT, is_schedule=True)
    ] = None
    """In place of `treated`: the share of the base's cases that are kept treated. With neither,
    the treatments are those that `prevalence.averted` needs."""
    effect: Annotated[NumberMap | None, Meaning("{1}: effect", "share", 0, 1, is_schedule=True)] = (
        None
    )
    """With `treated` or `coverage`: the share of a case's burden that a successful treatment
    removes, or that of each count or cost named, as in `{yld: 45%}`. All, if this is left out."""
    cost_per_treatment: Annotated[
        NumberMap | None, Meaning("{1}: cost per treatment", "money", by=BY)
    ] = None
    """The cost of one treatment, whether or not it succeeds."""
    success: Annotated[NumberMap | None, Meaning("{1}: success", "share", 0.01, 1, by=BY)] = None
    """The share of treatments that work. All of them, if this is left out."""
    lasts: Annotated[NumberMap | None, Meaning("{1}: lasts", "years", 1, 150, by=BY)] = None
    """The years until a treatment must be repeated, on average. Never, if this is left out."""
    cost: Annotated[
        NumberMap | None, Meaning("{1}: cost", "money", by=BY, in_named_years_only=True)
    ] = None
    """A lump sum, such as for training: one for all places together, unless it is given by place or
    region. It falls only in the years named, or in every year if none is."""
    cost_per_head: Annotated[
        NumberMap | None, Meaning("{1}: cost per head", "money", by=BY, in_named_years_only=True)
    ] = None
    """A cost for each member of the study's population, as of a campaign. It follows years as
    `cost` does."""
    source: str = ""
    """Where the item's design comes from."""


@dataclass(frozen=True)
class Item:
    """All of one item of a programme that is not a number."""

    name: str
    cause: str | None  # as it was written, which may name a set of causes
    causes: tuple[str, ...]
    aim: str  # one of AIMS, or empty if it has neither
    effects: tuple[str, ...]  # the measures that its `effect` names. `all` stands for the rest
    places_lacking: Mapping[str, tuple[str, ...]]  # for each of its TREATMENT_KEYS
    pools: Mapping[str, Pools]  # the cells that share each entry of its `cost` and `treated`
    years: Mapping[str, tuple[int, ...]]  # that `treated` and each of its SPENDING_KEYS name

    @property
    def is_treatment(self) -> bool:
        return bool(self.aim) or "cost_per_treatment" in self.places_lacking

    def key(self, *names: str) -> Key:
        return (PROGRAMME, self.name, *names)


class Programme(Stage):
    title = "Programme"
    also_reads = ("discount_rate", HEALTH_RATE, "counts", RISKS)
    choices: tuple[Item, ...]

    class Keys(Section):
        programme: dict[str, ItemKeys] | None = None
        """A scenario's treatments and other spending, each under a name. Only `burden invest`
        counts them."""

    @classmethod
    def age_limits(cls, context: BuildContext) -> Iterable[float]:
        items = context.builder.value(PROGRAMME)
        return list(ages_named(context, itertools.product([PROGRAMME], items, AIMS)))

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        inputs: dict[str, Quantity] = {}
        items = []
        for name in builder.value(PROGRAMME):
            with builder.findings.collecting():
                item, item_inputs = _read_item(context, name)
                items.append(item)
                inputs |= item_inputs
        _check_one_kind(context, items)
        if builder.value(DEATH_RATES):
            inputs[DEATH_RATES] = death_rates(context)
        for rate in filter(builder.value, ("discount_rate", HEALTH_RATE)):
            inputs[rate] = builder.number(rate)
        return StageInputs(inputs, tuple(items))

    def number(self, item: Item, *names: str) -> Quantity | None:
        return self.inputs.get(".".join(item.key(*names)))

    def effect(self, item: Item, name: str) -> Quantity:
        """`name` is one of the item's `effects`."""
        return self.inputs[".".join(_effect_key(item.key("effect"), name))]

    def used_elsewhere(self) -> Iterable[str]:
        return ("discount_rate", HEALTH_RATE)

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        findings = Findings()
        measures = [each for each in self.stages.measures if each not in (POPULATION, PREVALENCE)]
        known = [each.key for each in measures if each.is_money or each.key != NEW_CASES]
        for item in self.choices:
            for name in item.effects:
                if name in (ALL, *known):
                    continue
                message = f"the study has no count or cost '{name}'. {suggestion(name, known)}"
                if name == NEW_CASES:
                    message = f"a treatment prevents no case. Give what is prevented as {AVERTED}."
                elif name in ("people", PREVALENCE.key):
                    message = "for the whole burden of a case, give one share, as in 'effect: 50%'."
                findings.error(document.setting(item.key("effect", name)).where, message)
        findings.raise_errors()

    def caveats(self) -> Caveats:
        if any(item.aim for item in self.choices):
            note = "only 'burden invest' follows those that it treats, and counts its cost."
            return {f"These figures are without the programme: {note}": ()}
        return {"These figures leave out the programme: 'burden invest' counts its cost.": ()}

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        if self.stages.get(Risks):
            return
        treated = {cause for item in self.choices if item.aim for cause in item.causes}
        for item in self.choices:
            if not item.cause or treated.intersection(item.causes):
                continue
            if not self.inputs[AVERTED].only("cause", item.causes).values.any():
                message = (
                    f"the study averts none of '{item.cause}' in its years, so 'burden invest' "
                    f"will refuse this. Give a share under {AVERTED}, or remove this item."
                )
                yield Problem(document.setting(item.key()).where, message)


class _WithinItsYears(Resolution):
    """An entry with years is interpolated between them, and has no value outside them."""

    def _in_years(
        self, winner: int, growth_winner: int, years: Sequence[int]
    ) -> list[Point | None]:
        if winner == NONE:
            return [None] * len(years)
        series = self.series[winner]
        stated = series.years or years
        span = range(stated[0], stated[-1] + 1)
        return [point_in(series, year, None) if year in span else None for year in years]


def _read_item(context: BuildContext, name: str) -> tuple[Item, dict[str, Quantity]]:
    root = (PROGRAMME, name)
    keys: ItemKeys = context.builder.value(root)
    aim = next((key for key in AIMS if getattr(keys, key)), "")
    _check_form(context, root, keys, aim)
    cause = keys.cause
    if aim or keys.cost_per_treatment:
        _check_study(context, (*root, aim or "cost_per_treatment"))
        cause = cause or _only_cause(context, root)
    causes = _causes_named(context, root, cause) if cause else ()

    effects = _read_effects(context, (*root, "effect"))
    inputs = {_effect_key((*root, "effect"), each): share for each, share in effects.items()}
    if keys.coverage:
        inputs[*root, "coverage"] = resolve_schedule(context, (*root, "coverage"), 0)
    places_lacking = {}
    pools = {}
    years = {}
    for key in ("treated", *TREATMENT_KEYS, *SPENDING_KEYS):
        if getattr(keys, key) is None:
            continue
        resolution = (_WithinItsYears if key == "treated" else Resolution)(context, (*root, key))
        # A treatment needs values only where it is given, which depends on the base study too.
        inputs[resolution.root] = resolution.quantity(fallback=0)
        if key in TREATMENT_KEYS:
            winners = zip(context.places.labels, resolution.winners.tolist(), strict=True)
            places_lacking[key] = tuple(place for place, winner in winners if winner == NONE)
        else:
            years[key] = tuple(sorted({year for each in resolution.series for year in each.years}))
        if key in ("cost", "treated"):
            pools[key] = pools_of(resolution)
            context.builder.findings.warnings += pool_warnings(resolution)
    item = Item(name, cause, causes, aim, tuple(effects), places_lacking, pools, years)
    return item, {".".join(key): quantity for key, quantity in inputs.items()}


def _effect_key(root: Key, name: str) -> Key:
    return root if name == ALL else (*root, name)


def _read_effects(context: BuildContext, root: Key) -> dict[str, Quantity]:
    """Its keys name measures, where those of other mappings name places or people."""
    builder = context.builder
    effects = {}
    for path, number in (builder.value(root) or NumberMap()).entries.items():
        if len(path) > 1 or number.value is None:
            message = (
                "an effect is one share, or one for each count or cost, as in {yld: 45%}. For "
                "another effect in some places or people, give them an item of their own."
            )
            raise refuse(builder.where((*root, *path)), message)
        name = context.strata.named(builder.document.meaning(root).name, *path)
        share = builder.entry((*root, *path), number, name)
        effects[path[0] if path else ALL] = scaled(context, root, share)
    return effects


def _check_form(context: BuildContext, root: Key, keys: ItemKeys, aim: str) -> None:
    where = context.builder.where
    if keys.treated and keys.coverage:
        message = (
            "this item has 'treated' too, and each says how many are treated. Keep one: "
            "'treated: null' drops an inherited key."
        )
        raise refuse(where((*root, "coverage")), message)
    if keys.effect and not aim:
        message = f"an averted case sheds all its burden. In place of {AVERTED}, add 'treated' or"
        raise refuse(where((*root, "effect")), f"{message} 'coverage'. Or remove this.")
    if aim or keys.cost_per_treatment:
        return
    if not keys.cost and not keys.cost_per_head:
        message = (
            "this item has no amount. Give it 'cost_per_treatment', 'cost' or 'cost_per_head'."
        )
        raise refuse(where(root), message)
    for key in TREATMENT_KEYS:
        if getattr(keys, key):
            message = "this describes a treatment. Add 'cost_per_treatment', or remove it."
            raise refuse(where((*root, key)), message)


def _check_study(context: BuildContext, key: Key) -> None:
    """A treatment needs cases to treat, and following those treated needs their deaths."""
    builder = context.builder
    spend = "Give the cost as 'cost' or 'cost_per_head', and what it achieves"
    if builder.value(RISKS):
        message = "a study of risks has only the attributable cases, so it cannot treat any."
        raise refuse(builder.where(key), f"{message} {spend} as a level's 'becomes'.")
    if not context.strata.has_prevalence:
        message = "the study has no prevalence, and so no cases to treat."
        raise refuse(builder.where(key), f"{message} {spend} as {AVERTED}.")
    given = builder.value("counts")
    for years in (YLL.key, DALYS.key):
        if key[-1] in AIMS and years in given and DEATHS.key not in given:
            message = (
                f"counts.{years} is given without deaths, so there is no telling how long those "
                "treated would have lived. Add counts.deaths, with 0 if there are none."
            )
            raise refuse(builder.where(key), message)


def _check_one_kind(context: BuildContext, items: Sequence[Item]) -> None:
    for item in items:
        if not item.is_treatment or item.aim:
            continue
        for other in items:
            if other.aim and set(item.causes).intersection(other.causes):
                message = (
                    f"its treatments follow from {AVERTED}, and '{other.name}' gives "
                    f"'{other.aim}' for the same cause. Give this one 'treated' or 'coverage' "
                    f"too, or remove it: '{item.name}: null' drops an inherited item."
                )
                raise refuse(context.builder.where(item.key()), message)


def _only_cause(context: BuildContext, root: Key) -> str:
    causes = context.strata.causes
    if len(causes) > 1:
        message = f"a treatment needs the cause that it treats. Add it, as in 'cause: {causes[0]}'."
        raise refuse(context.builder.where(root), message)
    return causes[0]


def _causes_named(context: BuildContext, root: Key, cause: str) -> tuple[str, ...]:
    strata = context.strata
    known = {each: (each,) for each in strata.causes} | {**strata.cause_sets, ALL: strata.causes}
    if cause not in known:
        message = f"unknown cause '{cause}'. {suggestion(cause, known)}"
        raise refuse(context.builder.where((*root, "cause")), message)
    return known[cause]
