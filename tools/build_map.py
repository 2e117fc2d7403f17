"""Write inputs/outlines.csv: each country of the page's world map, as an SVG path.

    npm install --prefix atlas world-atlas@2.0.2
    python tools/build_map.py atlas/node_modules/world-atlas

The projection is Equal Earth (Šavrič, Patterson and Jenny 2018), so that areas compare fairly.
A country that is too small to see is a dot.
"""

import csv
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pycountry
from numpy.typing import NDArray

Ring = NDArray[np.float64]  # of longitudes and latitudes, in degrees

OUT = Path(__file__).parent.parent / "inputs" / "outlines.csv"
CENTRE = 11  # degrees east, which cuts the world at the Bering Strait
SCALE = 370  # makes the world about 2,000 units wide
DOT = 5  # its radius
SMALLEST_AREA = 30  # of a country that is drawn in outline
WITHOUT_A_NUMBER = {"Kosovo": "XKX", "N. Cyprus": "CYP", "Somaliland": "SOM"}
# Land that Natural Earth draws with one country and the UN's population counts with another:
# the first, a point near the land's middle, and the second.
COUNTED_ELSEWHERE = [
    ("RUS", (34.3, 45.3), "UKR"),
    ("FRA", (-53.2, 3.8), "GUF"),
    ("FRA", (-61.5, 16.2), "GLP"),
    ("FRA", (-61.0, 14.6), "MTQ"),
    ("FRA", (45.1, -12.8), "MYT"),
    ("FRA", (55.5, -21.1), "REU"),
]


def rings_by_country(path: Path) -> dict[str, list[Ring]]:
    topology = json.loads(path.read_text("utf-8"))
    transform = topology["transform"]
    arcs = [
        np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"]
        for arc in topology["arcs"]
    ]
    countries = defaultdict(list)
    for geometry in topology["objects"]["countries"]["geometries"]:
        country = pycountry.countries.get(numeric=geometry.get("id", ""))
        code = country.alpha_3 if country else WITHOUT_A_NUMBER.get(geometry["properties"]["name"])
        if code and code != "ATA":
            for ring in rings_of(geometry, arcs):
                countries[counted_with(code, ring)].append(ring)
    return countries


def rings_of(geometry: dict[str, Any], arcs: list[Ring]) -> Iterator[Ring]:
    """TopoJSON gives a ring as numbered arcs, with ~n for arc n backwards."""
    polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]
    for polygon in polygons:
        for numbers in polygon:
            ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in numbers])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            ring[:, 0] -= 360 * round((ring[:, 0].mean() - CENTRE) / 360)
            yield ring


def counted_with(code: str, ring: Ring) -> str:
    for drawn_with, middle, other in COUNTED_ELSEWHERE:
        if code == drawn_with and np.linalg.norm(ring.mean(axis=0) - middle) < 1:
            return other
    return code


def projected(ring: Ring) -> Ring:
    a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
    longitude = np.radians(ring[:, 0] - CENTRE)
    theta = np.arcsin(3**0.5 / 2 * np.sin(np.radians(ring[:, 1])))
    y = a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9
    slope = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 / 3**0.5 * longitude * np.cos(theta) / slope
    return SCALE * np.column_stack([x, -y])


def area(ring: Ring) -> float:
    x, y = projected(ring).T
    return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)


def outline(ring: Ring) -> str:
    points = projected(ring).round().astype(int)
    steps = " ".join(f"{x} {y}" for x, y in np.diff(points, axis=0) if x or y)
    return f"M{points[0, 0]} {points[0, 1]}l{steps}z".replace(" -", "-") if steps else ""


def dot(ring: Ring) -> str:
    x, y = projected(ring).mean(axis=0).round().astype(int)
    half = f"a{DOT} {DOT} 0 1 0"
    return f"M{x - DOT} {y}{half} {2 * DOT} 0{half} {-2 * DOT} 0z"


def main(atlas: Path) -> None:
    paths = {}
    for code, rings in sorted(rings_by_country(atlas / "countries-110m.json").items()):
        if sum(map(area, rings)) >= SMALLEST_AREA:
            paths[code] = "".join(map(outline, rings))
    # The dots come last, so that they are drawn on top.
    for code, rings in sorted(rings_by_country(atlas / "countries-10m.json").items()):
        paths.setdefault(code, dot(max(rings, key=area)))
    with OUT.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("place", "path"), *paths.items()])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
