"""Censuses that follow from the induced, connected one: non-induced counts, and all triads."""
