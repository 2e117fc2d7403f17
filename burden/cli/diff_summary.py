"""A diff on the terminal."""

from burden.cli.terminal import complain, say, show_sheet
from burden.comparison.compare import Diff
from burden.comparison.report import summary
from burden.comparison.report.book import latest_year
from burden.problems import some_of

MAX_PARTS = 45
MAX_MOVERS = 8


def show_diff(diff: Diff, brief: bool = False) -> None:
    for note in diff.notes:
        complain(f"Note: {note}")
    if not brief:
        say(f"Before: {diff.before.label}\nAfter:  {diff.after.label}\n")
    if diff.changed:
        show_sheet(summary.changes_sheet(diff), summary.MAX_CHANGES)
    else:
        say("No assumption or table differs.")
    if not diff.differs:
        say("No result differs.")
        return
    headlines = summary.headline_sheet(diff, only_changed=True)
    if headlines.rows:
        show_sheet(headlines, summary.MAX_HEADLINES)
    else:
        say("No headline differs.\n")
    for side, kind, labels in summary.one_sided_lines(diff):
        say(f"{side}, under {kind}: {some_of(str(labels).split(', '), 12)}")
    if brief:
        return
    parts = summary.attribution_sheet(diff, latest_year(diff), diff.before.study_kind.charted)
    if parts.rows:
        show_sheet(parts, MAX_PARTS)
    say(f"{diff.attributed.method}\n")
    movers = summary.movers_sheet(diff, MAX_MOVERS)
    if movers.rows:
        show_sheet(movers)
    say(f"Results that differ: {len(diff.moved):,}.")
