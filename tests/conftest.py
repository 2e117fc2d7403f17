import io
import os

import pytest
import xlsxwriter
from hypothesis import HealthCheck, settings
from support import BASE
from workbook_structure import assert_sound

import burden
from burden.cli.app import tune_process
from burden.live import render, write

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure():
    """Workers and commands start as `burden` does, and compile each module only once."""
    tune_process()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(scope="session", autouse=True)
def every_workbook_is_sound():
    """Check the structure of each workbook that burden writes in this process."""
    close = xlsxwriter.Workbook.close

    def close_and_check(workbook):
        close(workbook)
        if isinstance(workbook.filename, io.BytesIO):
            assert_sound(workbook.filename.getvalue())

    def add_bodies_and_check(*arguments):
        content = render.with_bodies(*arguments)
        assert_sound(content)
        return content

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(xlsxwriter.Workbook, "close", close_and_check)
        patch.setattr(write, "with_bodies", add_bodies_and_check)
        yield


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def base_study():
    return burden.load(BASE)


@pytest.fixture(scope="session")
def base_results(base_study):
    return burden.run(base_study)
