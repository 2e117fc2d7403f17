"""`burden sensitivity` on the base study against `burden run`, as whole processes."""

import sys

from timing import BASE_RUN, BURDEN, ROOT, compare, verdict

SENSITIVITY = (*BURDEN, "sensitivity", ROOT / "assumptions/base.yaml", "--draws")

if __name__ == "__main__":
    commands = {
        "burden run": BASE_RUN,
        "10,000 draws": (*SENSITIVITY, 10_000),
        "100,000 draws": (*SENSITIVITY, 100_000),
    }
    run, few, many = compare(commands, repeats=5).values()
    met = [
        verdict("10,000 draws / run", few.seconds / run.seconds, 3),
        verdict("100,000 draws / run", many.seconds / run.seconds, 12),
        verdict("100,000 draws, MB", many.megabytes, 1000),
    ]
    sys.exit(not all(met))
