"""Files of rows and columns: edge lists, adjacency lists and adjacency matrices."""
