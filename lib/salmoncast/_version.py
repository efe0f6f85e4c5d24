"""The one place for the version, which any layer may import."""

__version__ = "0.3.0"
