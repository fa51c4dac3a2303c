"""The loops for the undirected classes of five vertices, for the graph, its vertices or edges."""
