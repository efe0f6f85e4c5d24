"""Cells to columns: the header, the data rows and the numbers in them.

`grid` is the way in. Its `read_grid` and `Grid` run these steps, in order:

1. `header` chooses the sheet, and the rows that are its header.
2. `layout` puts each heading over its own cells, and `side_by_side` sets other tables aside.
3. `simulated` takes off the column that labels made-up data.
4. `headings`, which a reader calls, matches the user's columns to ours.
5. `totals_and_notes` skips the rows that are not data.
6. `values` reads a column as numbers.

The steps work on the `RawGrid` of `raw`, which places every error and note in the file. `cells`,
`numbers` and `dates` read single cells, and `loaded` is what a reader returns.

A column's "place" is its position in the header, from 0. A row's "number" is the one that an
editor shows, from 1. A header's "fit" is the share of a reader's columns that it names.
"""
