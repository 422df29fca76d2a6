"""Slurm: its commands, a Ray cluster on a job's nodes, and what a folder notes about its jobs."""
