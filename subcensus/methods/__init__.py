"""The counting methods, each with its kernels."""
