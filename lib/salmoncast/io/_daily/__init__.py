"""Tables of daily counts."""
