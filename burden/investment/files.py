"""The output folder of `burden invest`."""

from pathlib import Path

from burden.assumptions.dump import input_paths
from burden.book.files import book_files
from burden.investment.case import InvestmentCase
from burden.investment.report.book import investment_book
from burden.investment.rows import investment_tables
from burden.storage.folder import Published, publish
from burden.tables.write import table_files


def write_investment(case: InvestmentCase, folder: Path, html: bool = False) -> Published:
    book = investment_book(case)
    files = book_files("investment", book)
    if html:
        from burden.investment.report.page import investment_page  # it brings in Jinja2

        files["investment.html"] = investment_page(case, book)
    files |= table_files(investment_tables(case))
    inputs = input_paths(case.base.document)
    for appraisal in case.scenarios.values():
        inputs += input_paths(appraisal.study.document)
    return publish(folder, "invest", files, inputs)
