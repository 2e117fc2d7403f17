"""The stages of a cost study, a file each, with its keys, its equations and its measures."""

import itertools

from burden.cost.measures import Measure, in_report_order
from burden.cost.stage import Stage
from burden.cost.stages.deadweight_loss import DeadweightLoss
from burden.cost.stages.direct_costs import DirectCosts
from burden.cost.stages.disability import Disability
from burden.cost.stages.formulas import Formulas
from burden.cost.stages.informal_care import InformalCare
from burden.cost.stages.mortality import Mortality
from burden.cost.stages.own_counts import OwnCounts
from burden.cost.stages.own_lines import OwnLines
from burden.cost.stages.prevalence import Prevalence
from burden.cost.stages.productivity import Productivity
from burden.cost.stages.programme import Programme
from burden.cost.stages.risks import Risks

# They are read and checked in this order.
STAGES: list[type[Stage]] = [
    Prevalence,
    Formulas,
    OwnCounts,
    DirectCosts,
    DeadweightLoss,
    Disability,
    Mortality,
    Productivity,
    InformalCare,
    OwnLines,
    Risks,
    Programme,
]


def built_in_measures() -> list[Measure]:
    """Every measure that a study may have without naming one of its own."""
    return in_report_order(itertools.chain(*(stage.measures for stage in STAGES)))
