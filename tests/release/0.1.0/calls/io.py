import datetime as dt
from pathlib import Path

import pandas as pd

import salmoncast
from salmoncast.io import daily, datasets, dates, headings, numbers, output, rmis, schemas, sheets
from salmoncast.io.grid import ReadOptions

days = pd.DataFrame({"date": ["Jul 1", "Jul 2", "Jul 3"], "2020": [4, 2, 3], "2021": [5, 1, 1]})
assert salmoncast.import_daily(days, through="07-02")["indicator"].tolist() == [6, 6]
totals = daily.read_daily(days, ReadOptions(), False)
assert daily.by_week(totals, "weir")["weir"].tolist() == [9, 7]
assert daily.up_to(totals, "07-02", "weir")["weir"].tolist() == [6, 6]

files = "cases/rmis_releases.csv", "cases/rmis_two_agencies.csv"
released = rmis.read_releases(files[0], [], ReadOptions())
file, recovered = rmis.read_recoveries(files[1], ReadOptions())
tags = rmis.cwt_table(released, file, recovered, ["10"], None, [])
assert tags.equals(salmoncast.import_rmis(*files, fisheries=10))

assert isinstance(datasets.cache_folder(), Path)
assert dates.month_day("7/8", True) == dates.valid(dates.month_number("Aug"), 7) == (8, 7)
assert dates.statistical_week(dt.date(2022, 1, 2)) == 2
assert numbers.decimal_mark([numbers.read_number("1,5")], ";") == "comma"
assert output.csv_text(pd.DataFrame({"x": [1 / 3]}), 2) == "x\n0.33\n"
assert sheets.too_large("big.csv", "1 MB").file == "big.csv"

[sheet] = sheets.open_sheets("cases/ind_base.csv")
assert next(sheet.rows()) == (1, ["year", "outcome", "indicator"])
grid, places = headings.read_columns("cases/ind_base.csv", [schemas.YEAR], ReadOptions())
assert places == {"year": 0} and grid.find("Outcome") == 1
assert grid.headings() == "year, outcome, indicator" and grid.error("why").row == 1
assert grid.texts(0)[0] == "2008" and headings.index_columns(grid, [0, 1], []) == [2]
assert numbers.from_percent(3.5) == 0.035
