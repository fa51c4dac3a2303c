"""Running jobs: a master each, on RQ workers."""
