"""pymoo's GA as an algorithm: acga sweep -m algo=acga,pymoo_ga.py evaluations=5000"""

from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from acga.toolkit import below, evaluate, running, uncompiled


class Scheduling(Problem):
    def __init__(self, run):
        length = run.instance.n_genes
        super().__init__(n_var=length, n_obj=1, xl=0, xu=length - 1, vtype=int)
        self.run = run

    def _evaluate(self, sequences, out, *args, **kwargs):
        out["F"] = [evaluate(self.run, sequence) for sequence in sequences]


@uncompiled
def algorithm(run, sequence, rng, population_size=100):
    ga = GA(
        pop_size=population_size,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    ga.setup(Scheduling(run), termination=NoTermination(), seed=below(rng, 2**31))
    while running(run) and ga.has_next():
        ga.next()
