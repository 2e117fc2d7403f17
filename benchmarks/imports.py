"""`burden import` of synthetic 200 MB files: memory, and processor time against a CSV scan."""

import itertools
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import BURDEN, compare, verdict

from burden.tables.countries import country_names

SIZE = 200_000_000
SCAN = "import csv, sys; sum(1 for _ in csv.reader(open(sys.argv[1], encoding='utf-8')))"
COUNTRIES = country_names()
MAX_MEGABYTES = 1000
# The options of each import, and the most time that it may take, in bare scans.
TARGETS = {(): 5, ("--place", "Kenya"): 3}


def un_single_ages() -> Iterator[str]:
    """The 2019 layout. Its rows are the shortest and each gives two figures, so it makes the
    largest table.
    """
    yield (
        "LocID,Location,VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,"
        "PopMale,PopFemale,PopTotal\n"
    )
    for year in itertools.count(1950):
        yield "".join(
            f"{code},{code},2,Medium,{year},{year}.5,{age},{age},{1 if age < 100 else -1},"
            f"{300 - age}.{year % 997:03},{310 - age}.125,{610 - 2 * age}.{year % 997:03}\n"
            for code, age in itertools.product(COUNTRIES.values(), range(101))
        )


def gbd_prevalence() -> Iterator[str]:
    yield "measure,location,sex,age,cause,metric,year,val,upper,lower\n"
    ages = ["<5 years", *(f"{age}-{age + 4} years" for age in range(5, 95, 5)), "95+ years"]
    for year in itertools.count(1980):
        cells = itertools.product(COUNTRIES, ("Female", "Male"), range(5), enumerate(ages))
        lines = []
        for name, sex, cause, (index, age) in cells:
            rate = (index + cause) % 7 + 1 / 3
            labels = f'Prevalence,"{name}",{sex},{age},Cause {cause},Rate,{year}'
            lines.append(f"{labels},{rate},9.876543,0.12\n")
        yield "".join(lines)


def world_bank_everything() -> Iterator[str]:
    years = range(1960, 2025)
    yield f"Country Name,Country Code,Indicator Name,Indicator Code,{','.join(map(str, years))}\n"
    figures = ",".join(str(year + 1 / 3) for year in years)
    for series in itertools.chain(["NY.GDP.PCAP.PP.CD"], itertools.count()):
        yield "".join(
            f"{code},{code},Series {series},{series},{figures}\n" for code in COUNTRIES.values()
        )


def measure(kind: str, blocks: Iterator[str], has_time_targets: bool = True) -> bool:
    options_of = {" ".join(["import", kind, *options]): options for options in TARGETS}
    with tempfile.TemporaryDirectory() as folder:
        download = Path(folder) / "download.csv"
        with download.open("wb") as file:
            while file.tell() < SIZE:
                file.write(next(blocks).encode())
        commands = {"bare scan": (sys.executable, "-c", SCAN, download)}
        for name, options in options_of.items():
            commands[name] = (*BURDEN, "import", kind, download, *options, "--out", "table.csv")
        measured = compare(commands, repeats=3)
    met = []
    for name, options in options_of.items():
        met.append(verdict(f"{name}, MB", measured[name].megabytes, MAX_MEGABYTES))
        if has_time_targets:
            scans = measured[name].cpu_seconds / measured["bare scan"].cpu_seconds
            met.append(verdict(f"{name}, in bare scans", scans, TARGETS[options]))
    return all(met)


if __name__ == "__main__":
    met = [
        measure("population", un_single_ages()),
        measure("prevalence", gbd_prevalence()),
        measure("gdp", world_bank_everything(), has_time_targets=False),
    ]
    sys.exit(not all(met))
