"""Islands in a pool of processes, each of which works for 0.2 s of CPU time."""

import multiprocessing
import random
import time

from acga.toolkit import below, evaluate, uncompiled


def island(order, seed):
    generator, end = random.Random(seed), time.process_time() + 0.2
    while time.process_time() < end:
        generator.shuffle(order)
    return order


@uncompiled
def algorithm(run, sequence, rng):
    work = [(sequence.tolist(), below(rng, 2**30)) for _ in range(2)]
    with multiprocessing.Pool(2) as pool:
        for order in pool.starmap(island, work):
            evaluate(run, order)
