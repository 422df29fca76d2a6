# Taillard's 120 permutation flow shop instances.
name: taillard
