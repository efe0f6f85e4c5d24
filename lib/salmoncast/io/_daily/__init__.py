"""Tables of daily counts, for the `counts` method and for `import_daily`.

A table passes through the files in this order:

1. `dates` finds the columns that date each row, and reads the dates.
2. `layouts` makes a record of each count. The counts may be in one column (`counts`), in columns
   headed by years (`year_columns`), or in columns headed by months or dates (`date_columns`).
3. `checks` sorts the records into seasons, and looks for missing-value codes.
4. `running` decides whether the values are running totals, and turns those into daily counts.
5. `table` gives the table that `counts` takes, or `totals` gives weekly or yearly totals.
"""
