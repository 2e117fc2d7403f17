"""What the page needs to draw a study's countries. `tools/build_map.py` makes the outlines."""

from typing import Any

from burden.assumptions.standard_places import standard_places
from burden.bundle import bundled_rows
from burden.cost.measures import POPULATION
from burden.cost.ratios import Ratios
from burden.cost.results import Results

FEWEST_COUNTRIES = 5


def world_map(results: Results) -> dict[str, Any] | None:
    """None for a study of few countries, whose page then carries no outlines."""
    places = results.structure.places
    index_of = {
        results.study.places.countries.get(place, place): i for i, place in enumerate(places)
    }
    names = {**standard_places().names, **results.study.places.names}
    countries = []
    other_land = ""
    for code, path in bundled_rows("inputs/outlines.csv"):
        if code in index_of:
            index = index_of[code]
            place = places[index]
            name = names.get(place, place)
            countries.append({"index": index, "place": place, "name": name, "path": path})
        elif "a" not in path:  # an arc, so a dot, would pass for one of the study's countries
            other_land += path
    if len(countries) < FEWEST_COUNTRIES:
        return None
    gdp = Ratios(results).gdp
    return {
        "countries": countries,
        "otherLand": other_land,
        "people": results.only_some,
        "population": results.measures[POPULATION.key],
        "gdp": gdp if gdp.values.any() else None,
    }
