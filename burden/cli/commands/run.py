"""burden run"""

from burden.analysis.cases import one_way
from burden.cli.options import File, Out, Sets, located, output_folder
from burden.cli.terminal import complain, show_files, show_sheet, warn
from burden.model.results import Results
from burden.output.run import write_run
from burden.report.cost.context import Context
from burden.report.cost.summary import summary_tables
from burden.study.study import load_study


def command(file: File = None, sets: Sets = None, out: Out = None) -> None:
    """Run a study, and write its workbook and results to outputs/NAME."""
    path = located(file)
    results = Results(load_study(path, sets or ()))
    cases = one_way(results.study)
    warn([*results.warnings, *cases.warnings])
    paths = write_run(results, cases, output_folder(out, path.stem))
    show_sheet(next(summary_tables(Context(results))))
    for caveat in results.caveats:
        complain(f"Note: {caveat}")
    show_files(paths)
