"""Cells to columns: the header, the data rows and the numbers in them."""
