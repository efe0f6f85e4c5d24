"""Every stock of a season file, each through the pipeline by itself.

`stocks` forecasts them, and `freshness` marks those whose data have stopped. `changes` holds each
against the log, `scoring` holds the log against the outcomes, and `summary` sets it all out.
"""
