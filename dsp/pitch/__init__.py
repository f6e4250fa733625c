"""Streaming pitch estimators, a file for each."""
