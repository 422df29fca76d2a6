"""What compiled code stands on: compilation, SIMD, random numbers, the budget and sequences."""
