"""What a new study of vision loss assumes, by GBD's names."""

from collections.abc import Collection
from typing import NamedTuple

from burden.cost.method_2010 import URE


class PublishedWeight(NamedTuple):
    value: float
    low: float
    high: float


NEAR = PublishedWeight(0.011, 0.005, 0.020)
MODERATE = PublishedWeight(0.031, 0.019, 0.049)
SEVERE = PublishedWeight(0.184, 0.125, 0.258)
BLIND = PublishedWeight(0.187, 0.124, 0.260)
# Earlier rounds of GBD say "impairment".
WEIGHTS = {
    "presbyopia": NEAR,
    "near_vision_loss": NEAR,
    "moderate_vision_loss": MODERATE,
    "moderate_vision_impairment": MODERATE,
    "severe_vision_loss": SEVERE,
    "severe_vision_impairment": SEVERE,
    "blindness": BLIND,
}
WEIGHTS_SOURCE = "Global Burden of Disease 2019"
EMPLOYMENT_GAP = "30.2%"
GAP_SOURCE = "Marques et al. 2021, EClinicalMedicine"

TOTALS = ("blindness_and_vision_loss", "blindness_and_vision_impairment", "vision_loss")
NEAR_CAUSE = "near_vision_loss"
# Every case that GBD gives these causes has moderate or worse loss of distance vision.
DISTANCE_CAUSES = (
    URE,
    "cataract",
    "glaucoma",
    "age_related_macular_degeneration",
    "other_corneal_opacities",
    "other_vision_loss",
)


def is_vision_loss(severities: Collection[str], causes: Collection[str]) -> bool:
    if severities:
        return set(severities) <= {*WEIGHTS, *TOTALS}
    return bool(causes) and set(causes) <= {*DISTANCE_CAUSES, NEAR_CAUSE, *TOTALS}
