"""Tables of returns by age."""
