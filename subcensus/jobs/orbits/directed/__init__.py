"""Exact counts of the roles in directed classes."""
