"""Three lines that use `lifetime`: in a run of every country, and in the draws of one."""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import BURDEN, ROOT, compare, verdict

COUNTRIES = ROOT / "assumptions/countries.yaml"
LINES = """
discount_rate: {value: 3%, low: 0%, high: 5%}
values.care: {0-14: 100, 15-64: 300, 65+: 900}
costs:
  care_for_life: {group: direct, formula: "people * 5% * lifetime(care, discount_rate, 2.5)"}
  aids_for_life: {group: direct, formula: "people * 5% * lifetime(40, discount_rate)"}
  output:
    group: indirect
    formula: deaths * lifetime(gdp_per_capita * share_aged(15, 65), discount_rate)
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        every = Path(folder, "every.yaml")
        every.write_text(f"extends: '{COUNTRIES}'{LINES}", encoding="utf-8")
        init = [*BURDEN, "init", "kenya", "--country", "Kenya"]
        subprocess.run(init, cwd=folder, check=True, capture_output=True)
        one = Path(folder, "one.yaml")
        one.write_text(f"extends: kenya/assumptions/base.yaml{LINES}", encoding="utf-8")
        commands = {
            "countries": (*BURDEN, "run", COUNTRIES),
            "countries, three lifetimes": (*BURDEN, "run", every),
            "Kenya": (*BURDEN, "run", one),
            "Kenya, 10,000 draws": (*BURDEN, "sensitivity", one, "--draws", 10_000),
        }
        plain, with_lines, run, draws = compare(commands, repeats=3).values()
    met = [
        verdict("three lifetimes / countries", with_lines.seconds / plain.seconds, 2),
        verdict("10,000 draws / run", draws.seconds / run.seconds, 3),
    ]
    sys.exit(not all(met))
