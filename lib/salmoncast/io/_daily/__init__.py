"""Tables of daily counts, for the `counts` method and for `import_daily`.

A table passes through the files in this order:

1. `dates` finds the columns that date each row, and reads the dates.
2. `layouts` finds the counts, in one column or in one for each year, and makes a record of each.
3. `checks` sorts the records into seasons, and looks for missing-value codes and running totals.
4. `table` gives the table that `counts` takes, or `totals` gives weekly or yearly totals.
"""
