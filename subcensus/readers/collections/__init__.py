"""Reading many graphs into one collection."""
