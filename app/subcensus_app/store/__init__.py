"""What the service keeps in Redis."""
