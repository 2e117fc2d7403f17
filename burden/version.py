"""The release number, and the version of the formats that users store."""

__version__ = "0.2.0"
FORMAT = 1
