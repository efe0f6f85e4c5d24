"""Tables with a row for each year, or for each year and week."""
