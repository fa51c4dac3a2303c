"""Files and Python objects, read into a graph."""
