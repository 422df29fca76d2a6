"""Random numbers from explicit state, the same on every machine and library version.

The generator is Wang Yi's wyrand: a counter, scrambled by one wide multiplication. Draws in
bulk take a seed from it for SplitMix64 (Steele, Lea and Flood), which compiles to vector code.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from acga.kernels.jit import Genes, Indices, inlined

Rng = NDArray[np.uint64]


def make_rng(seed: int) -> Rng:
    return np.array([seed], np.uint64)


@intrinsic
def _folded_product(_: Any, left: Any, right: Any) -> Any:
    """The two halves of the 128-bit product, joined by exclusive or."""

    def generate(context: Any, builder: Any, signature: Any, factors: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(factor, wide) for factor in factors))
        return builder.trunc(builder.xor(product, builder.lshr(product, wide(64))), ir.IntType(64))

    return types.uint64(types.uint64, types.uint64), generate


@inlined
def random_bits(rng: Rng) -> np.uint64:
    counter = rng[0] + np.uint64(0xA0761D6478BD642F)
    rng[0] = counter
    return _folded_product(counter, counter ^ np.uint64(0xE7037ED1A0B428DB))


@inlined
def scaled(half: np.uint64, bound: int) -> int:
    # Biased by at most bound / 2**32, which no experiment can detect.
    return int(np.int64((half * np.uint64(bound)) >> np.uint64(32)))


@inlined
def below(rng: Rng, bound: int) -> int:
    """Draw a whole number from 0 to `bound - 1`, each with the same chance.

    `rng` is the generator that your function was given.

    >>> def selection(rows, costs, rng):
    ...     return rows[below(rng, len(rows))]
    """
    return scaled(random_bits(rng) >> np.uint64(32), bound)


@inlined
def two_below(rng: Rng, first_bound: int, second_bound: int) -> tuple[int, int]:
    """Two independent draws from one 64-bit random number."""
    bits = random_bits(rng)
    high, low = bits >> np.uint64(32), bits & np.uint64(0xFFFFFFFF)
    return scaled(high, first_bound), scaled(low, second_bound)


@inlined
def two_positions(rng: Rng, bound: int) -> tuple[int, int]:
    """Draw two different numbers below `bound`, which is at least 2. The smaller comes first.

    >>> def mutation(sequence, rng):
    ...     first, last = two_positions(rng, len(sequence))
    ...     reverse(sequence, first, last)
    """
    first, second = two_below(rng, bound, bound - 1)
    second += second >= first
    return min(first, second), max(first, second)


@inlined
def uniform(rng: Rng) -> float:
    """Draw a float from 0 up to, but not including, 1.

    >>> def crossover(first, second, child, rng):
    ...     child[:] = first if uniform(rng) < 0.5 else second
    """
    return int(np.int64(random_bits(rng) >> np.uint64(11))) * 2.0**-53


@inlined
def shuffle(rng: Rng, sequence: Genes) -> None:
    """Put a sequence, or a slice of one, in random order, in place.

    >>> def mutation(sequence, rng):
    ...     shuffle(rng, sequence[:4])
    """
    for position in range(1, len(sequence)):
        other = below(rng, position + 1)
        sequence[position], sequence[other] = sequence[other], sequence[position]


@inlined
def successes(rng: Rng, trials: int, chance: float) -> int:
    """How many of these trials succeed, each with this chance."""
    seed, odds, count = random_bits(rng), np.uint64(chance * 2.0**53), 0
    for trial in range(trials):
        count += int(_split_mix(seed, trial) >> np.uint64(11) < odds)
    return count


@inlined
def fill(rng: Rng, numbers: Indices) -> None:
    """Draw an even count of 32-bit numbers."""
    seed, pairs = random_bits(rng), numbers.view(np.uint64)
    for index in range(len(pairs)):
        pairs[index] = _split_mix(seed, index)


@inlined
def _split_mix(seed: np.uint64, index: int) -> np.uint64:
    bits = seed + np.uint64(index) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)
