"""Tables of returns by age, for the `siblings` method.

`table.read` takes a table through the other files in this order:

1. `columns` finds the layout (long or wide, by return year or by brood) and the columns.
2. `notation` reads the ages, whether total, European or Gilbert-Rich.
3. `cells` makes one row for each stock, return year and age, and checks any printed totals.
4. `broods` asks whether a column headed "Year" holds brood years, if the table looks so.
5. `seasons` finds where each stock's record ends, and so which year is to be forecast.
6. `inputs` puts spawners, smolts and issued forecasts on the rows that they belong to.

A table may hold several stocks, so a note lists each row as a `Case` with its stock.
"""
