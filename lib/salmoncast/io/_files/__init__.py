"""Bytes to cells: text files, workbooks and DataFrames all become numbered rows.

1. `sheets` is the way in. It reads a source, decodes text, and splits it at each likely delimiter.
2. `spaced` splits text whose cells are set apart by spaces.
3. `workbooks` reads a workbook's sheets, and `marks` finds their hidden and error cells.

`rows` defines the rows and headings that come out, and `limits` says how large a file may be.
"""
