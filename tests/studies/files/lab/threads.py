"""Walks in several threads, which all call `evaluate`. It logs what they were told."""

# ruff: noqa: PTH123

import math
import random
import sys
from concurrent.futures import ThreadPoolExecutor

from acga.toolkit import below, evaluate, running, uncompiled


def walk(run, sequence, seed):
    order, generator, costs = list(sequence), random.Random(seed), []
    while running(run):
        generator.shuffle(order)
        costs.append(evaluate(run, order))
    return [cost for cost in costs if math.isfinite(cost)]


@uncompiled
def algorithm(run, sequence, rng, threads=4):
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(threads) as pool:
        walks = [pool.submit(walk, run, sequence, below(rng, 2**30)) for _ in range(threads)]
    costs = [cost for one in walks for cost in one.result()]
    with open("walks.log", "a") as log:
        print(len(costs), min(costs), file=log)
