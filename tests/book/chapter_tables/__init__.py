"""Simulated tables that are unlike the reports', for each chapter to run on."""
