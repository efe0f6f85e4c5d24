import pytest

NAMES = ("Alder", "Birch", "Cedar")


class Rivers:
    """A folder with three simulated weirs, whose seasons run from 10 September 2045."""

    def __init__(self, folder, own_table):
        self.folder, self.file, self.log = folder, folder / "season.toml", folder / "log.csv"
        each = enumerate(NAMES)
        self.tables = {name: own_table("counts", finished=True, seed=at) for at, name in each}
        for name in NAMES:
            self.count(name, "09-29")
        self.settle()

    def count(self, name, through):
        table = self.tables[name]
        table[table["date"] <= f"2045-{through}"].to_csv(self.folder / f"{name}.csv", index=False)

    def revise(self, name, day, factor):
        self.tables[name].loc[self.tables[name]["date"] == day, "count"] *= factor

    def settle(self, more="", **own):
        """Write the season file, with these lines for some stocks in place of the usual ones."""
        usual = "goal = [1000, 90000]\nrisk = 0.2"
        stocks = (
            f'[[stock]]\nname = "{n}"\nmethod = "counts"\nfile = "{n}.csv"\n{own.get(n, usual)}\n'
            for n in NAMES
        )
        self.file.write_text(f'title = "Upper inlet"\n{"".join(stocks)}{more}', encoding="utf-8")


@pytest.fixture
def rivers(tmp_path, own_table):
    return Rivers(tmp_path, own_table)
