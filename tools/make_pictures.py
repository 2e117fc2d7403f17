"""Make the pictures in docs/pictures from the outputs of the tutorial and of countries.yaml.

Run `python tools/make_pictures.py`. It needs LibreOffice, pdftoppm and Chromium, and
`python -m pip install -e ".[test,pictures]"`.
"""

import contextlib
import io
import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl
from follow_page import ROOT, copy_shipped_files, follow
from PIL import Image, ImageChops, ImageOps
from playwright.sync_api import sync_playwright

import burden

PICTURES = ROOT / "docs/pictures"
SHEETS = {
    "summary": ("study/report.xlsx", "Summary"),
    "waterfall": ("diff/diff.xlsx", "Waterfall, Total cost"),
    "tornado": ("study/sensitivity.xlsx", "Tornado, total cost"),
}
ONE_PAGE_A_SHEET = 'pdf:calc_pdf_Export:{"SinglePageSheets":{"type":"boolean","value":"true"}}'
DOTS_PER_INCH = 96
WINDOW = {"width": 1400, "height": 1010}
MARGIN = 12  # pixels
COLOURS = 48


def sheet_picture(workbook: Path, sheet: str) -> Image.Image:
    """The sheet as LibreOffice draws it."""
    profile = f"-env:UserInstallation={Path('office').absolute().as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", ONE_PAGE_A_SHEET, workbook]
    subprocess.run(convert, check=True, capture_output=True)

    page = str(openpyxl.load_workbook(workbook).sheetnames.index(sheet) + 1)
    options = ["-png", "-r", str(DOTS_PER_INCH), "-f", page, "-l", page]
    drawn = subprocess.check_output(["pdftoppm", *options, f"{workbook.stem}.pdf"])
    return _trimmed(Image.open(io.BytesIO(drawn)).convert("RGB"))


def _trimmed(picture: Image.Image) -> Image.Image:
    content = ImageChops.invert(picture).getbbox()
    return ImageOps.expand(picture.crop(content), MARGIN, "white")


def page_picture(file: Path, part: str | None = None) -> Image.Image:
    """The page's first screen in Chromium, or the part that a selector names."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=WINDOW)
        page.goto(file.as_uri())
        page.wait_for_selector(".chart svg")
        drawn = (page.locator(part) if part else page).screenshot()
        return Image.open(io.BytesIO(drawn)).convert("RGB")


def save(picture: Image.Image, name: str) -> None:
    small = picture.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    small.save(PICTURES / f"{name}.png", optimize=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        copy_shipped_files()
        follow(ROOT / "docs/tutorial.md")
        outputs = Path("outputs").absolute()
        save(page_picture(outputs / "study/report.html"), "page")
        save(page_picture(outputs / "invest/investment.html"), "investment")
        for name, (workbook, sheet) in SHEETS.items():
            save(sheet_picture(outputs / workbook, sheet), name)

        countries = burden.run(burden.load(ROOT / "assumptions/countries.yaml"))
        burden.write(countries, outputs / "countries", html=True)
        save(page_picture(outputs / "countries/report.html", "#map"), "map")


if __name__ == "__main__":
    main()
