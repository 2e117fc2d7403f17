from types import SimpleNamespace

from burden.book.context import Context
from burden.cost.schema import Labels

PLACES = SimpleNamespace(names={"KEN": "Kenya"})


def test_a_label_that_the_study_gives_is_used_as_it_was_typed():
    labels = Labels(total="World", causes={"amd": "AMD"}, severities={"blind": "WHO blind"})
    context = Context("sight loss", labels, PLACES)
    assert context.cause_name("amd") == "AMD"
    assert context.severity_name("blind") == "WHO blind"
    assert [context.place_name(place) for place in ("KEN", "World")] == ["Kenya", "World"]


def test_anything_else_is_named_from_its_key():
    context = Context("sight loss", Labels(), PLACES)
    assert context.cause_name("hearing_loss") == "hearing loss"
    assert context.severity_name("very_mild") == "Very mild"
    assert [context.place_name(place) for place in ("UGA", "all")] == ["UGA", "Total"]
