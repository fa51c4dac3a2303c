"""What users can ask of a job: one table, and the checks of its values."""
