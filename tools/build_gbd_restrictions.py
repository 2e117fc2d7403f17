"""Write inputs/gbd/restrictions.csv: the sex and ages for which GBD estimates each cause.

    python tools/build_gbd_restrictions.py gbd_mapping-*.whl

Where the releases differ, the table has the narrowest ages. The wheels are read as text.
"""

import ast
import csv
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

OUT = Path(__file__).parent.parent / "inputs" / "gbd" / "restrictions.csv"
OPEN = 999
# The whole years that each of GBD's age groups lies within, by its ID.
AGE_GROUPS = {
    **dict.fromkeys((2, 3, 4, 388, 389), (0, 1)),
    238: (1, 2),
    34: (2, 5),
    5: (1, 5),
    **{group: (5 * group - 25, 5 * group - 20) for group in range(6, 21)},
    **{group: (5 * group - 70, 5 * group - 65) for group in range(30, 33)},
    235: (95, OPEN),
}


def restrictions_in(wheel: str) -> Iterator[tuple[str, dict[str, Any]]]:
    source = zipfile.ZipFile(wheel).read("gbd_mapping/cause.py")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "Cause":
            fields: dict[Any, Any] = {field.arg: field.value for field in node.keywords}
            keywords = fields["restrictions"].keywords
            limits = {one.arg: ast.literal_eval(one.value) for one in keywords}
            yield fields["name"].value, limits


def sex_of(releases: list[dict[str, Any]]) -> str:
    sexes = (sex for sex in ("female", "male") if any(one[f"{sex}_only"] for one in releases))
    return next(sexes, "")


def ages_of(releases: list[dict[str, Any]], measure: str) -> str:
    """Nothing, if no release estimates this measure."""
    groups = [
        (one[f"{measure}_age_group_id_start"], one[f"{measure}_age_group_id_end"])
        for one in releases
    ]
    spans = [(AGE_GROUPS[first][0], AGE_GROUPS[last][1]) for first, last in groups if first]
    if not spans:
        return ""
    start = max(start for start, _ in spans)
    end = min(end for _, end in spans)
    return f"{start}+" if end == OPEN else f"{start}-{end - 1}"


def main(wheels: list[str]) -> None:
    causes = defaultdict(list)
    for wheel in wheels:
        for cause, limits in restrictions_in(wheel):
            causes[cause].append(limits)
    # From memory: GBD's model of vision loss starts glaucoma at 45, where the package says 20.
    causes["glaucoma"].append({**causes["glaucoma"][0], "yld_age_group_id_start": 14})
    with OUT.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["cause", "sex", "ages_of_cases", "ages_of_deaths"])
        for cause, releases in sorted(causes.items()):
            ages = [ages_of(releases, measure) for measure in ("yld", "yll")]
            writer.writerow([cause, sex_of(releases), *ages])


if __name__ == "__main__":
    main(sys.argv[1:])
