"""Price indices, health spending, and what a new study asks of the importers."""

import pytest
from downloads import followed, imported, lines, refused, world_bank
from support import cli, read_csv, save

from burden.importers.convert import convert
from burden.importers.recognition import kinds_in
from burden.importers.request import ImportRequest
from burden.problems import InputError


def prices(*arguments):
    outcome = cli("import", "price-indices", *arguments, "--out", "prices.csv")
    assert outcome.code == 0, outcome.err
    rows = read_csv("prices.csv")
    assert list(rows[0]) == ["place", "year", "deflator", "ppp", "exchange_rate"]
    return [",".join(row.values()) for row in rows], outcome.err


def test_a_file_for_each_series():
    rows, _ = prices(
        world_bank("D", "NY.GDP.DEFL.ZS", {"Kenya,KEN": "90,100,120"}, name="d.csv"),
        world_bank("P", "PA.NUS.PPP", {"Kenya,KEN": ",30,31", "World,WLD": "1,1,1"}, name="p.csv"),
        world_bank("X", "PA.NUS.FCRF", {"Kenya,KEN": "67,69,0"}, name="x.csv"),
    )
    assert rows == ["KEN,2007,90,,67", "KEN,2008,100,30,69", "KEN,2009,120,31,"]


def test_growth_is_chained_but_not_across_a_gap():
    growth = {"Kenya,KEN": "10,20,-50", "Peru,PER": "5,,8"}
    rows, warnings = prices(world_bank("G", "NY.GDP.DEFL.KD.ZG", growth), "--year", "2008-2009")
    assert rows == ["KEN,2008,132,,", "KEN,2009,66,,", "PER,2008,100,,", "PER,2009,108,,"]
    assert "gaps for Peru" in warnings
    assert "the column 'ppp' is empty" in warnings


def test_databank_with_many_series():
    rows = ["Country Name,Country Code,Series Name,Series Code,2008 [YR2008]"]
    rows += [f"Kenya,KEN,Rain,RAIN.{number},1" for number in range(400)]
    figures = {"NY.GDP.DEFL.ZS": 80, "PA.NUS.PPP": 30, "PA.NUS.PRVT.PP": 33, "PA.NUS.FCRF": 69}
    figures |= {"SH.XPD.CHEX.GD.ZS": 4.5, "NY.GDP.PCAP.CD": 900}
    rows += [f"Kenya,KEN,Name,{code},{value}" for code, value in figures.items()]
    file = lines("bank.csv", rows)
    assert prices(file)[0] == ["KEN,2008,80,30,69"]
    assert imported("health-spending", file)[0] == {"KEN": 0.045}
    assert kinds_in(file) == ("health-spending", "price-indices")


def test_the_imfs_exchange_rate_is_implied():
    figures = {"NGDP_D": 150, "PPPEX": 34, "NGDPPC": 56000, "NGDPDPC": 800}
    rows = [f"KEN\t{code}\tKenya\t{value}" for code, value in figures.items()]
    file = lines("weo.xls", ["ISO\tWEO Subject Code\tCountry\t2008", *rows])
    assert prices(file)[0] == ["KEN,2008,150,34,70"]


def test_any_table_of_prices():
    file = lines("a.csv", ["Nation,Yr,Price index,Parity,FX", "Kenya,2008,80.5,30.5,69.5"])
    assert list(followed("price-indices", file)[0].items()) == [("KEN 2008 80.5 30.5", 69.5)]


def test_other_series_are_named():
    file = world_bank("Inflation, consumer prices", "FP.CPI.TOTL.ZG", {"Kenya,KEN": "1,2,3"})
    assert "it holds 'Inflation, consumer prices" in refused("price-indices", file)


def test_an_earlier_year_is_taken_only_on_request():
    figures = {"Kenya,KEN": "4,5,6", "Peru,PER": "3,7,"}
    file = world_bank("H", "SH.XPD.CHEX.GD.ZS", figures)

    def asked(year, **options):
        years = (range(year, year + 1),)
        return convert(ImportRequest("health-spending", (file,), years=years, **options))

    assert asked(2009).content == b"place,health_spending\nKEN,0.06\n"
    result = asked(2009, or_earlier=True)
    assert result.content == b"place,health_spending\nKEN,0.06\nPER,0.07\n"
    assert "an earlier year's is taken for Peru (2008)" in " ".join(result.summary.warnings)
    assert asked(2024, or_earlier=True).content == result.content
    with pytest.raises(InputError, match="nothing for 2000"):
        asked(2000, or_earlier=True)


def test_a_file_that_is_no_download_supplies_nothing():
    assert kinds_in(save("notes.txt", "Ask about the census.\n")) == ()
    assert kinds_in(save("page.html", "<html></html>")) == ()
