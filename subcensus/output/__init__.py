"""Answers in words, tables and HTML."""
