"""Motifs: the census of a graph against those of the random graphs of a null model."""
