"""Ruling out the classes that a graph cannot hold, by arguments that take linear time."""
