"""The programme that brings about what a scenario averts. `burden invest` counts its cost."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document
from burden.assumptions.fields import Meaning, NumberMap, Section
from burden.assumptions.mappings.resolver import Resolution
from burden.assumptions.mappings.winners import NONE
from burden.assumptions.shape import Key
from burden.cost.causes import AVERTED
from burden.cost.pools import Pools, pool_warnings, pools_of
from burden.cost.stage import DEATH_RATES, HEALTH_RATE, Caveats, Stage, StageInputs
from burden.dimensions import ALL
from burden.problems import Problem, refuse, suggestion
from burden.quantity import Quantity

PROGRAMME = "programme"
BY = ("place", "year")
TREATMENT_KEYS = ("cost_per_treatment", "success", "lasts")


class ItemKeys(Section):
    cause: str | None = None
    """The cause that this treats or prevents. The scenario must avert some of it."""
    cost_per_treatment: Annotated[
        NumberMap | None, Meaning("{1}: cost per treatment", "money", by=BY)
    ] = None
    """The cost of one treatment, whether or not it succeeds."""
    success: Annotated[NumberMap | None, Meaning("{1}: success", "share", 0.01, 1, by=BY)] = None
    """The share of treatments that avert a case. All of them, if this is left out."""
    lasts: Annotated[NumberMap | None, Meaning("{1}: lasts", "years", 1, 150, by=BY)] = None
    """The years until a treatment must be repeated, on average. Never, if this is left out."""
    cost: Annotated[
        NumberMap | None, Meaning("{1}: cost", "money", by=BY, in_named_years_only=True)
    ] = None
    """A lump sum, such as for training: one for all places together, unless it is given by place or
    region. It falls only in the years named, or in every year if none is."""
    source: str = ""
    """Where the item's design comes from."""


@dataclass(frozen=True)
class Item:
    """All of one item of a programme that is not a number."""

    name: str
    cause: str | None  # as it was written, which may name a set of causes
    causes: tuple[str, ...]
    places_lacking: Mapping[str, tuple[str, ...]]  # for each of its TREATMENT_KEYS
    pools: Pools | None  # the places that share each entry of its `cost`
    cost_years: tuple[int, ...]

    @property
    def is_treatment(self) -> bool:
        return "cost_per_treatment" in self.places_lacking

    def key(self, *names: str) -> Key:
        return (PROGRAMME, self.name, *names)


class Programme(Stage):
    title = "Programme"
    also_reads = ("discount_rate", HEALTH_RATE)
    choices: tuple[Item, ...]

    class Keys(Section):
        programme: dict[str, ItemKeys] | None = None
        """The treatments and other spending that bring about `prevalence.averted`, each under a
        name. Only `burden invest` counts them."""

    @classmethod
    def age_limits(cls, context: BuildContext) -> Iterable[float]:
        return ()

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
        if builder.value(DEATH_RATES):
            inputs[DEATH_RATES] = death_rates(context)
        for rate in filter(builder.value, ("discount_rate", HEALTH_RATE)):
            inputs[rate] = builder.number(rate)
        return StageInputs(inputs, tuple(items))

    def number(self, item: Item, name: str) -> Quantity | None:
        return self.inputs.get(".".join(item.key(name)))

    def used_elsewhere(self) -> Iterable[str]:
        return ("discount_rate", HEALTH_RATE)

    def caveats(self) -> Caveats:
        return {"These figures leave out the programme: 'burden invest' counts its cost.": ()}

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        for item in self.choices:
            if item.cause and not self.inputs[AVERTED].only("cause", item.causes).values.any():
                message = (
                    f"the study averts none of '{item.cause}' in its years, so 'burden invest' "
                    f"will refuse this. Give a share under {AVERTED}, or remove this item."
                )
                yield Problem(document.setting(item.key()).where, message)


def _read_item(context: BuildContext, name: str) -> tuple[Item, dict[str, Quantity]]:
    root = (PROGRAMME, name)
    keys: ItemKeys = context.builder.value(root)
    _check_form(context, root, keys)
    cause = keys.cause
    if keys.cost_per_treatment and not cause:
        cause = _only_cause(context, root)
    causes = _causes_named(context, root, cause) if cause else ()

    inputs = {}
    places_lacking = {}
    pools = None
    cost_years: set[int] = set()
    for key in (*TREATMENT_KEYS, "cost"):
        if getattr(keys, key) is None:
            continue
        resolution = Resolution(context, (*root, key))
        # A treatment needs values only where it is given, which depends on the base study too.
        inputs[".".join(resolution.root)] = resolution.quantity(fallback=0)
        if key == "cost":
            pools = pools_of(resolution)
            context.builder.findings.warnings += pool_warnings(resolution)
            cost_years = cost_years.union(*(series.years for series in resolution.series))
        else:
            winners = zip(context.places.labels, resolution.winners.tolist(), strict=True)
            places_lacking[key] = tuple(place for place, winner in winners if winner == NONE)
    return Item(name, cause, causes, places_lacking, pools, tuple(sorted(cost_years))), inputs


def _check_form(context: BuildContext, root: Key, keys: ItemKeys) -> None:
    where = context.builder.where
    if keys.cost_per_treatment:
        return
    if not keys.cost:
        message = "this item has no amount. Give it 'cost_per_treatment' or 'cost'."
        raise refuse(where(root), message)
    for key in TREATMENT_KEYS:
        if getattr(keys, key):
            message = "this describes a treatment. Add 'cost_per_treatment', or remove it."
            raise refuse(where((*root, key)), message)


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
