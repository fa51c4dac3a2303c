"""A result as HTML: a page that stands alone, or a table for a notebook."""

from subcensus.report.page import html_report

__all__ = ["html_report"]
