"""What the web page adds to a run, and how long it takes to redraw after an edit.

It needs Playwright, and Chromium on the path or from `playwright install chromium`.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from timing import BURDEN, ROOT, compare, verdict

MAX_MILLISECONDS = {"base": 100, "countries": 200}  # the second has the map
EDITS = 9
# Every figure depends on this number, so no edit takes longer. The time runs until the next paint.
TIME_AN_EDIT = """async value => {
    const box = document.querySelector("[name='prevalence.moderate_share_of_low_vision']");
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    await painted();
    const start = performance.now();
    box.value = value;
    box.dispatchEvent(new Event("input", {bubbles: true}));
    await painted();
    return performance.now() - start;
}"""


def cpu_seconds(session):
    metrics = session.send("Performance.getMetrics")["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


def milliseconds_an_edit(run):
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        subprocess.run([*run, "--html", "--out", folder], check=True, capture_output=True)
        path = Path(folder, "report.html")
        print(f"report.html: {path.stat().st_size / 1e6:.1f} MB")
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(path.as_uri())
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        before = cpu_seconds(session)
        times = [page.evaluate(TIME_AN_EDIT, 0.6 + edit / 100) for edit in range(EDITS)]
        mean = (cpu_seconds(session) - before) / EDITS
        print(f"an edit: {mean * 1000:.0f} ms of CPU on the page's main thread")
        return statistics.median(times)


if __name__ == "__main__":
    met = []
    for study, limit in MAX_MILLISECONDS.items():
        run = (*BURDEN, "run", ROOT / f"assumptions/{study}.yaml")
        commands = {f"{study}: run": run, f"{study}: run --html": (*run, "--html")}
        plain, with_page = compare(commands).values()
        ratio = with_page.cpu_seconds / plain.cpu_seconds
        met.append(verdict(f"{study}: run --html / run, in processor time", ratio, 1.5))
        met.append(verdict(f"{study}: an edit, in ms", milliseconds_an_edit(run), limit))
    sys.exit(not all(met))
