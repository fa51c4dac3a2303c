"""The immutable graph and its readers."""
