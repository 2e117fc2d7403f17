"""burden check"""

from burden.analysis.cases import one_way
from burden.cli.options import File, Sets, located
from burden.cli.terminal import say, warn
from burden.model.results import Results
from burden.problems import some_of
from burden.report.cost.book import cost_report
from burden.study.study import load_study
from burden.tables.files import shown


def command(file: File = None, sets: Sets = None) -> None:
    """Check a study's assumptions and tables, and write nothing."""
    path = located(file)
    results = Results(load_study(path, sets or ()))
    cases = one_way(results.study)
    cost_report(results, cases)  # it reads the tables that are only shown
    warn([*results.warnings, *cases.warnings])
    structure = results.structure
    say(f"{shown(path)} is valid. Places: {some_of(structure.places, 4)}. Years: {some_of(structure.years)}.")
