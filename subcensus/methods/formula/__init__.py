"""Exact counts of the smallest classes, from degrees, triangles, 4-cycles and 4-cliques."""
