"""The `subcensus` command."""
