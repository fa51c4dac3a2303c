"""Compiling kernels: the decorators, their disk cache, and machine instructions."""
