"""The page at `/`. It is static files that use the public JSON API, and the drawings."""
