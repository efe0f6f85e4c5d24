"""The two files that a manager keeps through a season: its settings, and the log of forecasts."""
