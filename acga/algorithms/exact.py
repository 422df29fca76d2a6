"""`memetic` in turns with the problem's proof, until the best schedule meets the lower bound."""

import math

from acga.algorithms.base import CompiledAlgorithm, Search
from acga.algorithms.memetic import ALGORITHMS as MEMETIC
from acga.algorithms.memetic import MemeticParameters
from acga.algorithms.parameters import Parameters
from acga.kernels.jit import CompiledCost, Genes, call_cached, kernel
from acga.kernels.monitor import Monitor, add_point, offer
from acga.problems import Instance
from acga.problems.proof import Proof

_FIRST_EVALUATIONS = 15  # times the square of the jobs, before the proof begins
_PATIENCE = 3  # the search goes on until it has run so many times as long as it took for its best
_MIN_SHARE = 0.15  # of a time limit, for the search and for the proof
_BOUND_SHARE = 0.03  # the least for a mere bound, which is worth less than a better schedule
_SHORTEST_TURN = 0.05  # seconds
_WORK_PER_EVALUATION = 100_000  # what the proof may do for each examined solution of the budget
_WORK_PER_SECOND = 4e8


class Exact(CompiledAlgorithm[Parameters]):
    def search(self, search: Search, parameters: Parameters) -> None:
        _Turns(search).run()

    def warm_up(self, problem: Instance, parameters: Parameters) -> None:
        super().warm_up(problem, parameters)
        bounds = problem.bounds
        if bounds and not bounds.exact_method() and bounds.proof:
            bounds.proof.compile()


ALGORITHMS = [Exact("exact", version=1, parameters=Parameters, runs_once=True)]


class _Turns:
    """One replication. It is also the proof's `Incumbent`."""

    def __init__(self, search: Search) -> None:
        self._search, self._problem = search, search.problem
        self._monitor, self._state = search.monitor, search.monitor.state
        self._work_limit = int(self._state["work_limit"])
        self._time_limit = float(self._state["time_limit"])
        self._compiled_cost = search.problem.compiled_cost()
        self._search_seconds = 0.0
        if bounds := search.problem.bounds:
            self._raise_bound(bounds.compiled_lower)

    @property
    def genes(self) -> Genes:
        return self._monitor.best

    @property
    def cost(self) -> int:
        return self._monitor.best_cost.item()

    def offer(self, genes: Genes) -> None:
        call_cached(_offer, self._compiled_cost, genes, self._monitor)

    def run(self) -> None:
        problem, bounds = self._problem, self._problem.bounds
        method = bounds.exact_method() if bounds else None
        proof = bounds.proof if bounds and not method else None
        if proof and proof.least_work > _WORK_PER_SECOND * self._time_limit / 2:
            proof = None
        if method or proof:
            first_work = _FIRST_EVALUATIONS * problem.n_jobs**2 * problem.n_genes
            self._search_until(first_work, self._time_limit / 2)
        else:
            self._search_until(self._work_limit, self._time_limit)
        self.offer(self.genes)  # which compiles it while warming up
        if method and not self._is_over:
            self.offer(method())
            self._raise_bound(self.cost)
        elif proof and not self._is_over:
            self._prove(proof)
            if not self._is_over:
                self._search_until(self._work_limit, self._time_limit)

    def _prove(self, proof: Proof) -> None:
        share = _BOUND_SHARE if proof.is_only_a_bound else _MIN_SHARE
        state, last_turn = self._state, (1 - share) * self._time_limit
        work_left = _WORK_PER_EVALUATION * (self._work_limit // self._problem.n_genes)
        for step in proof.steps(self):
            self._raise_bound(step.lower)
            work_left -= step.work
            if self._is_over or work_left < 0:
                return
            elapsed, patient_work = self._elapsed, _PATIENCE * int(state["work_to_best"])
            owed = _MIN_SHARE * elapsed - self._search_seconds
            if elapsed < last_turn and 1.5 * state["work"] < patient_work:
                self._search_until(patient_work, last_turn)
            elif self._time_limit < math.inf and owed > max(_SHORTEST_TURN, elapsed / 20):
                self._search_until(self._work_limit, min(elapsed + owed, self._time_limit))

    def _search_until(self, work: int, seconds: float) -> None:
        """Run `memetic` from the best so far, under these narrower limits."""
        state, started = self._state, self._elapsed
        if state["points"] and state["work"] + self._problem.n_genes > self._work_limit:
            return
        state["work_limit"], state["time_limit"] = min(work, self._work_limit), seconds
        state["is_late"] = False
        search = self._search._replace(start=self.genes.copy()) if state["points"] else self._search
        MEMETIC[0].search(search, MemeticParameters())
        self._search_seconds += self._elapsed - started

    def _raise_bound(self, bound: int) -> None:
        self._state["lower_bound"] = max(self._state["lower_bound"], bound)

    @property
    def _elapsed(self) -> float:
        return self._monitor.elapsed

    @property
    def _is_over(self) -> bool:
        is_stopped = self._monitor.interrupted[0] or self.cost <= self._monitor.stop_cost[0]
        return bool(self._monitor.is_proven or is_stopped or self._elapsed >= self._time_limit)


@kernel
def _offer(cost: CompiledCost, genes: Genes, monitor: Monitor) -> None:
    found = cost.function(cost.data, genes)
    if found < monitor.best_cost[0]:
        offer(monitor, genes, found)
        add_point(monitor, monitor.state.generation, monitor.trace[monitor.state.points - 1].mean)
