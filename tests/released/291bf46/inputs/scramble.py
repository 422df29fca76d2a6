"""A mutation: acga sweep -m mutation=swap,scramble.py"""

from acga.toolkit import below, shuffle


def mutation(sequence, rng):
    """Shuffle up to four neighbouring jobs."""
    start = below(rng, len(sequence) - 1)
    shuffle(rng, sequence[start : start + 4])
