"""A problem, an operator and an algorithm in plain Python, each with a parameter."""

from acga.toolkit import CustomInstance, evaluate, running, swap, two_positions, uncompiled


def instances(size=7):
    yield CustomInstance("panel", size, {"scores": [(5 * job + 3) % 11 for job in range(size)]})


@uncompiled
def cost(data, sequence, power=1):
    return sum(place**power * data["scores"][job] for place, job in enumerate(sequence))


@uncompiled
def mutation(sequence, rng, swaps=1):
    for _ in range(swaps):
        swap(sequence, *two_positions(rng, len(sequence)))


@uncompiled
def algorithm(run, sequence, rng, accept="better"):
    best = evaluate(run, sequence)
    while running(run):
        first, last = two_positions(rng, len(sequence))
        swap(sequence, first, last)
        found = evaluate(run, sequence)
        if found < best or accept == "any":
            best = found
        else:
            swap(sequence, first, last)
