"""Whether other evidence shows that an extreme value is true: another column, or another age."""

import pandas as pd

from salmoncast._pipeline.types import Suspect, Table
from salmoncast.core._age_labels import total_age
from salmoncast.core._outliers import bears_out


def witness(
    table: Table, rows: pd.DataFrame, names: tuple[str, ...], suspect: Suspect, season: int | None
) -> str:
    """What bears the suspect out among these columns of its stock's rows, in words, or nothing."""
    years = rows.get("brood_year", rows["year"])
    if ("week" in rows or "date" in rows) and suspect.year == season:
        return ""  # a part of a season cannot be set beside whole ones
    ages = rows.get("age", pd.Series("", rows.index))
    series = rows[list(names)].groupby([years, ages]).max().unstack()
    own = [(suspect.columns[0], age) for age in ages[suspect.cells].unique()]
    column, age = series[own].median().idxmax()
    generation = int((rows["year"] - years).iloc[0])
    for name, other_age in series.columns:
        # Only returns differ by age. The others are repeated on each age's row.
        if name == column and (other_age == age or name != table.method.outcome):
            continue
        lags = {0}
        if name == column:  # the same brood, a year older or younger
            lags.add(total_age(other_age) - total_age(age))
        elif {name, column} == {"recruits", "spawners"}:  # recruits are the next brood's spawners
            lags.add(generation if name == "spawners" else -generation)
        for lag in sorted(lags, key=abs):
            other = series[name, other_age].reindex(series.index + lag).to_numpy()
            if bears_out(series[column, age], other, suspect.year):
                what = (
                    f"age {other_age}"
                    if name == column
                    else f"'{table.loaded.headings.get(name, name)}'"
                )
                return f"{what} in {suspect.year + lag}"
    return ""
