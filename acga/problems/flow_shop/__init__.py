"""The permutation flow shop. The makespan without release dates has kernels of its own."""
