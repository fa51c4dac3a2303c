"""The default method: the best use of the time, by all the other methods."""
