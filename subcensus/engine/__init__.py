"""The master, its tasks and its workers. The engine knows no method and no kind of job."""
