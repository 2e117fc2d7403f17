"""The figures of an investment case, each with its key in investment.csv."""

from typing import Literal, NamedTuple

from burden.cost.measures import in_sentence


class Figure(NamedTuple):
    key: str
    label: str
    kind: Literal["money", "count", "ratio", "money per", "year", "share"]

    @property
    def in_sentence(self) -> str:
        return in_sentence(self.label)

    def part(self, name: str, label: str) -> "Figure":
        """What one item, cost line or payer contributes to it."""
        return Figure(f"{self.key}.{name}", label, self.kind)


TREATMENTS = Figure("treatments", "Treatments needed", "count")
PROGRAMME_COST = Figure("programme_cost", "Programme cost", "money")
SAVINGS = Figure("savings", "Savings", "money")
SAVINGS_BY_PAYER = Figure("savings_by_payer", "Savings", "money")
TRANSFERS_AVOIDED = Figure("transfers_avoided", "Transfers avoided", "money")
WELLBEING_GAINS = Figure("wellbeing_gains", "Wellbeing gains", "money")
DALYS_AVERTED = Figure("dalys_averted", "DALYs averted", "count")
DEATHS_AVERTED = Figure("deaths_averted", "Deaths averted", "count")
SAVINGS_AFTER = Figure("savings_after_horizon", "Later savings", "money")
DALYS_AFTER = Figure("dalys_averted_after_horizon", "Later DALYs averted", "count")
COST_OF_INACTION = Figure("cost_of_inaction", "Cost of inaction", "money")
NET_PRESENT_VALUE = Figure("net_present_value", "Net present value", "money")
BENEFIT_COST_RATIO = Figure("benefit_cost_ratio", "Benefit-cost ratio", "ratio")
RATIO_WITH_WELLBEING = Figure(
    "benefit_cost_ratio_with_wellbeing", "Benefit-cost ratio with wellbeing", "ratio"
)
COST_PER_DALY = Figure("cost_per_daly", "Cost per DALY averted", "money per")
NET_COST_PER_DALY = Figure("net_cost_per_daly", "Net cost per DALY averted", "money per")
GDP_PER_CAPITA = Figure("gdp_per_capita", "GDP per capita", "money per")
PAYBACK_YEAR = Figure("payback_year", "Payback year", "year")
RATE_OF_RETURN = Figure("internal_rate_of_return", "Internal rate of return", "share")
RANK = Figure("rank", "Rank", "count")

# Every scenario has each of these, or a reason why not.
HEADLINES = (
    TREATMENTS,
    PROGRAMME_COST,
    SAVINGS,
    NET_PRESENT_VALUE,
    WELLBEING_GAINS,
    BENEFIT_COST_RATIO,
    RATIO_WITH_WELLBEING,
    PAYBACK_YEAR,
    RATE_OF_RETURN,
    DALYS_AVERTED,
    COST_PER_DALY,
    NET_COST_PER_DALY,
    GDP_PER_CAPITA,
)
AFTER_HORIZON = {SAVINGS: SAVINGS_AFTER, DALYS_AVERTED: DALYS_AFTER}
# These follow the headlines, where some scenario has one that is not 0.
FURTHER = (DEATHS_AVERTED, SAVINGS_AFTER, DALYS_AFTER, COST_OF_INACTION)
