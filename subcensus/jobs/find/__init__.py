"""The job `find`: the occurrences of one class, by the labels of their vertices."""
