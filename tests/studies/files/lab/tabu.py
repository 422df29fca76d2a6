"""A tabu search whose memories are a class attribute and a mutable default."""

from acga.toolkit import evaluate, running, two_positions, uncompiled


class TabuSearch:
    tabu = []  # noqa: RUF012

    def __init__(self, run, rng):
        self.run, self.rng = run, rng

    def step(self, current):
        candidates = []
        for _ in range(5):
            pair = two_positions(self.rng, len(current))
            trial = list(current)
            trial[pair[0]], trial[pair[1]] = trial[pair[1]], trial[pair[0]]
            candidates.append((pair in self.tabu[-7:], evaluate(self.run, trial), pair, trial))
        _, _, pair, trial = min(candidates)
        self.tabu.append(pair)
        return trial


def restart_point(current, elite=[]):  # noqa: B006
    elite.append(list(current))
    return elite[-2] if len(elite) > 1 else elite[0]


@uncompiled
def algorithm(run, sequence, rng):
    search, current = TabuSearch(run, rng), restart_point(sequence)
    while running(run):
        current = search.step(current)
    restart_point(current)
