"""The job `compare`: the distances between the graphs of a collection."""
