"""The permutation flow shop, whose cost is the makespan."""
