"""The page: a spreadsheet in, a bulletin out, on this computer alone."""

MOST_MEGABYTES = 20  # of an upload
