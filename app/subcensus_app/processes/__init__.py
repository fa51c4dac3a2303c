"""The processes of `subcensus serve`."""
