"""The kinds of job, a folder each, built from the engine and the methods."""
