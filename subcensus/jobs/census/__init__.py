"""The job `census`: how often each class occurs."""
