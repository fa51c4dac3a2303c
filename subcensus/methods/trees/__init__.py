"""Uniform samples of spanning trees, for graphs with hubs."""
