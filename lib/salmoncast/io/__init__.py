"""Tables from files: the reader, schemas, public data sets and importers.

A user's file passes through three steps:

1. `_files` turns its bytes into rows of cells, whatever the format.
2. `_grid` finds the table among those rows, and reads its columns as numbers, names or dates.
3. One reader for each layout checks the table and returns it: `_yearly` (a row for each year or
   week), `_daily` (daily counts), `_ages` (returns by age) or `_rmis` (exports of tag records).

Beside them, `schemas` gives each method's columns, `output` writes files, `resources` finds the
book's own files, and `datasets` finds the public data or fetches them with `_download`.
"""
