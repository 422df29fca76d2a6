"""Weighted earliness and tardiness on one machine: the paper's problem."""
