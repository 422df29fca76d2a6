"""Packs an output folder for a reviewer, and checks its rows against what it keeps."""
