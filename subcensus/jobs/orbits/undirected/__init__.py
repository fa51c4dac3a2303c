"""Exact counts of the orbits of undirected classes."""
