"""Tallies, estimators and intervals. Nothing here reads a clock or does I/O."""
