"""`burden diff --draws`: an interval for each headline's change."""

from collections.abc import Callable

from burden.book.contents import Column, Row, Sheet
from burden.comparison.compare import Diff
from burden.comparison.files import Intervals
from burden.comparison.readers.reader import LoadedRun
from burden.comparison.report.summary import figures_of, scale_of, sides_note, signed
from burden.cost.results import Results
from burden.problems import refuse
from burden.tables.write import CsvTable
from burden.uncertainty.difference import difference_intervals, difference_notes

COLUMNS = ("measure", "year", "change", "mean", "low", "high")


def intervals_of(
    diff: Diff,
    before: LoadedRun,
    after: LoadedRun,
    draws: int,
    seed: int,
    advance: Callable[[float], None] | None = None,
) -> Intervals:
    for version in (before, after):
        if not isinstance(version.results, Results):
            message = (
                "this side cannot be run again, so it cannot be drawn. "
                "Give a cost study's assumptions file, or leave out --draws."
            )
            raise refuse(version.run.label, message)
    studies = (before.results.study, after.results.study)
    intervals = difference_intervals(*studies, draws, seed, advance)

    records = []
    rows = []
    for headline in diff.headlines:
        old, new = figures_of(diff, headline)
        if not (old and new):
            continue
        interval = intervals[headline.measure, int(headline.year)]
        figures = (new.value - old.value, *interval)
        records.append((*headline, *figures))
        if any(figures):
            size, name = scale_of(diff, headline.measure)
            scaled = [figure / size for figure in figures]
            rows.append(Row([name, headline.year, *scaled]))

    columns = [Column("Measure"), Column("Year", "0")]
    for heading in ("Change", "Mean of the draws", "Low (2.5%)", "High (97.5%)"):
        columns.append(Column(heading, signed(2)))
    notes = [
        f"Units: as given in each row. {draws:,} draws, seed {seed}.",
        sides_note(diff),
        *difference_notes(*studies),
    ]
    title = "95% interval of each change, from draws that both sides share"
    sheet = Sheet("Intervals", title, notes, columns, rows)
    return Intervals(sheet, CsvTable(COLUMNS, records))
