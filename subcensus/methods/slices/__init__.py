"""Counting or sampling a search tree in slices, for any method that walks one."""
