"""Exports of coded-wire-tag releases and recoveries."""
