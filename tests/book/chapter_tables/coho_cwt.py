"""Simulated tables for the chapter."""

CASES = {}
