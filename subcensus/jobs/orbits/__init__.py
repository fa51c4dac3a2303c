"""For each vertex, how often it stands in each position of each class."""
