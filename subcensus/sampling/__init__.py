"""Tasks, the sweet-spot search, the estimators and the master loop."""
