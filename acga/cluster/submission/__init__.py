"""Sends a sweep to a cluster through Ray's Jobs API, and brings its results back."""
