"""The job `features`: for each graph of a collection, its count of each class."""
