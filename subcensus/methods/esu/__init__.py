"""Rand-ESU: enumeration of connected vertex sets, with the last levels counted in bulk."""
