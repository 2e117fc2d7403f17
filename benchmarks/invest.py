"""`burden invest` over 25 years, against `burden run`: for one country, and for every country."""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import BASE_RUN, BURDEN, ROOT, compare, once, verdict

EXAMPLE = ROOT / "assumptions/scenarios/eye-care-programme.yaml"
COUNTRIES = ROOT / "assumptions/countries.yaml"
TREATING = """
programme:
  surgery:
    cause: cataract
    treated: {{50+: {{{first}: {treated}, {last}: {treated}}}}}
    success: {{value: 80%, low: 70%, high: 90%}}
    cost_per_treatment: {{value: 250, low: 150, high: 450}}
  spectacles:
    cause: ure
    coverage: {{{first}: 5%, {last}: 50%}}
    effect: {{value: 80%, low: 60%, high: 95%}}
    lasts: {{value: 3, low: 2, high: 5}}
    cost_per_treatment: {{value: 40, low: 15, high: 90}}
"""


def averting(base: Path) -> list[Path]:
    """Three scenarios that avert shares of the cases."""
    paths = []
    for share in (25, 40, 60):
        path = base.parent / f"scenarios/cataract-{share}.yaml"
        text = EXAMPLE.read_text(encoding="utf-8").replace("2020: 25%", f"2020: {share}%")
        path.write_text(text, encoding="utf-8")
        paths.append(path)
    return paths


def for_life(base: Path, path: Path, first: int, treated: int) -> tuple[object, ...]:
    """The command for a programme that treats people, whom it follows for life."""
    last = first + 24
    programme = TREATING.format(first=first, last=last, treated=treated)
    path.write_text(f"extends: '{base}'{programme}", encoding="utf-8")
    return (*BURDEN, "invest", base, path, "--years", f"{first}-{last}", "--lifetime")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        init = [*BURDEN, "init", "kenya", "--country", "KEN"]
        subprocess.run(init, cwd=folder, check=True, capture_output=True)
        kenya = Path(folder, "kenya/assumptions/base.yaml")
        invest = (*BURDEN, "invest", kenya, *averting(kenya), "--years", "2010-2034")
        one = for_life(kenya, Path(folder, "one.yaml"), 2010, 2_000)
        every = for_life(COUNTRIES, Path(folder, "every.yaml"), 2010, 1_000_000)
        commands = {
            "run": BASE_RUN,
            "three shares averted": invest,
            "three shares averted, 10,000 draws": (*invest, "--draws", 10_000),
            "Kenya's run": (*BURDEN, "run", kenya),
            "Kenya for life, 10,000 draws": (*one, "--draws", 10_000),
            "every country's run": (*BURDEN, "run", COUNTRIES),
            "every country for life": every,
        }
        run, plain, drawn, one_run, one_drawn, all_run, all_plain = compare(commands, 3).values()
        all_drawn = once((*every, "--draws", 1000))
    met = [
        verdict("invest / run", plain.seconds / run.seconds, 2),
        verdict("10,000 draws / run", drawn.seconds / run.seconds, 5),
        verdict("for life, 10,000 draws / Kenya's run", one_drawn.seconds / one_run.seconds, 8),
        verdict("every country for life / its run", all_plain.seconds / all_run.seconds, 3),
        verdict("with 1,000 draws / its run", all_drawn.seconds / all_run.seconds, 30),
        verdict("with 1,000 draws, megabytes", all_drawn.megabytes, 2000),
    ]
    sys.exit(not all(met))
