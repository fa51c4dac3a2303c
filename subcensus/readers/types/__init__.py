"""The types of vertices and edges: gathered by the readers, or given beside the graph."""
