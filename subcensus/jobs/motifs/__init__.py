"""Motifs: the census of a graph against those of random graphs with the same degrees."""
