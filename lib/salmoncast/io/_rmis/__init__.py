"""Coded-wire-tag exports of the Regional Mark Information System (RMIS), for `import_rmis`.

1. `exports` reads and checks the export of releases and the export of recoveries.
2. `weekly_tags` chooses the recoveries, counts those that it leaves out, and adds up the rest by
   statistical week, as a `cwt` table.
"""
