"""Hands out a sweep's replications in batches, and takes back those that did not finish."""

import heapq
import math
import random
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from operator import attrgetter

from acga.experiment.tasks import Batch, Finished, Pickles, Replication, Reply, Task
from acga.problems import Instance

MAX_TRIES = 3
# Each crash costs a new process. After this many in a row, a configuration is given up.
_MAX_CRASHES = 4 * MAX_TRIES
# Each overrun costs a long wait. So many in a row give up a task, or all of a configuration.
_MAX_OVERRUNS_OF_TASK, _MAX_OVERRUNS = 3, 9

# A crash loses a whole batch, and a call to an actor costs the driver a millisecond or two.
_SHORTEST_BATCH, _LONGEST_BATCH = 0.02, 1.0  # seconds
_USUAL_CALLS, _MAX_CALLS = 50, 100  # a second; a large cluster gets longer batches to keep these

# A worker loads each instance once for each batch that holds it. These guess how long that takes.
_LOADING_SECONDS, _LOADING_SECONDS_PER_BYTE = 1e-4, 1e-8
_LOADING_SHARE = 0.05  # of the searches' time, above which an instance gets several turns in a row


class TaskQueue:
    def __init__(self) -> None:
        self._upcoming: deque[Iterator[Replication]] = deque()  # one for each call of `add`
        self._returned: deque[Replication] = deque()  # these go first
        self._pickles = Pickles()
        self._loading_seconds: dict[int, float] = {}  # by the instance's id()
        self._crashes: Counter[str] = Counter()  # by config_id
        self._overruns: Counter[Task | str] = Counter()  # by task, and by config_id
        self._open: Counter[Task] = Counter()  # replications neither finished nor failed for good
        self._length = 0  # their sum
        self.seconds = 0.0  # their estimated time
        self.failed: dict[str, list[Replication]] = defaultdict(list)  # by cause

    def __len__(self) -> int:
        return self._length

    def add(self, tasks: Sequence[Task]) -> None:
        """Their replications follow those that are queued already."""
        for instance in {id(task.instance): task.instance for task in tasks}.values():
            self._loading_seconds[id(instance)] = self._guess_loading_seconds(instance)
        self._upcoming.append(interleaved(tasks, self._turns_in_a_row(tasks)))
        for task in tasks:
            self._open[task] = len(task.replications)
            self._length += len(task.replications)
            self.seconds += task.seconds_each * len(task.replications)

    def holds(self, task: Task) -> bool:
        """Whether one of the task's replications is waiting or running."""
        return self._open[task] > 0

    def take(self, workers: int) -> Batch:
        """The next batch, which may be empty. Batches shrink, so that workers finish together."""
        longest = max(_LONGEST_BATCH, workers / _USUAL_CALLS)
        shortest = max(_SHORTEST_BATCH, workers / _MAX_CALLS)
        room = min(max(self.seconds / (4 * workers), shortest), longest)
        share = max(len(self) // workers, 1)  # in case the guessed times are far too short
        taken: list[Replication] = []
        instances: set[int] = set()
        while room > 0 and len(taken) < share and (replication := self._next()):
            if (instance := id(replication.task.instance)) not in instances and taken:
                room -= self._loading_seconds[instance]  # this also limits the batch's bytes
            if taken and (replication.runs_alone or room <= 0):
                self._returned.appendleft(replication)
                break
            taken.append(replication)
            instances.add(instance)
            room -= room if replication.runs_alone else replication.task.seconds_each
        return Batch(taken, 2 * longest, self._pickles)

    def settle(self, batch: Batch, reply: Reply) -> list[Finished]:
        """Returns the batch's finished work, and queues the rest of it again."""
        rest = batch.replications[len(reply.errors) :]
        self._returned.extendleft(reversed(rest[1:] if reply.has_overrun else rest))
        finished = []
        for replication, error in zip(batch.replications, reply.errors, strict=False):
            if error is None:
                finished.append(replication.task)
                self._close(replication)
                self._crashes.pop(replication.task.configuration.id, None)
                if self._overruns:
                    del self._overruns[replication.task]
                    del self._overruns[replication.task.configuration.id]
            else:
                self._retry(replication, error)
        if reply.has_overrun:
            self._fail_for_overrun(rest[0])
        return [Finished(finished, reply.output)] if reply.output else []

    def lose(self, batch: Batch, cause: str) -> None:
        """The batch's worker died. Its replications rerun singly, to find one that crashes."""
        first = batch.replications[0]
        if first.runs_alone:
            self._retry(first, cause)
            self._crashes[first.task.configuration.id] += 1
        else:
            self._rerun_singly(batch)

    def has_users_code(self, batch: Batch) -> bool:
        return any(one.task.plugins for one in batch.replications)

    def patience(self, batch: Batch) -> float:
        allowed = (one.task.allowed_wall_seconds for one in batch.replications)
        return max(filter(math.isfinite, allowed), default=math.inf)

    def abandon(self, batch: Batch) -> None:
        """The batch's worker was ended, and could not say which replication had overrun."""
        if len(batch) == 1:
            self._fail_for_overrun(batch.replications[0])
        else:
            self._rerun_singly(batch)

    def _guess_loading_seconds(self, instance: Instance) -> float:
        size = 0
        with suppress(Exception):  # an inline sweep needs no pickle, and other pools say why not
            size = len(self._pickles.of(instance))
        return _LOADING_SECONDS + size * _LOADING_SECONDS_PER_BYTE

    def _turns_in_a_row(self, tasks: Sequence[Task]) -> int:
        """How many turns in a row an instance needs, for its loading to take little of the time."""
        if not tasks:
            return 1
        loading = sum(self._loading_seconds[one] for one in {id(task.instance) for task in tasks})
        return math.ceil(loading / (_LOADING_SHARE * sum(task.seconds_each for task in tasks)))

    def _rerun_singly(self, batch: Batch) -> None:
        singly = [one._replace(runs_alone=True) for one in batch.replications]
        self._returned.extendleft(reversed(singly))

    def _fail_for_overrun(self, replication: Replication) -> None:
        """It gets no second try, which would cost the same wait."""
        task = replication.task
        self._overruns.update([task, task.configuration.id])
        self._fail(
            replication,
            f"ignored its time limit of {task.budget.time_limit:g} s, and was ended "
            f"after more than {task.allowed_seconds:g} s. Look in {' and '.join(task.plugins)} "
            "for a loop that never asks running(run), or a call that does not return.",
        )

    def _reason_to_give_up(self, task: Task) -> str | None:
        if self._crashes.get(task.configuration.id, 0) >= _MAX_CRASHES:
            return f"{_MAX_CRASHES} workers in a row died"
        if self._overruns and (
            self._overruns[task] >= _MAX_OVERRUNS_OF_TASK
            or self._overruns[task.configuration.id] >= _MAX_OVERRUNS
        ):
            return "several runs in a row ignored their time limit"
        return None

    def _next(self) -> Replication | None:
        while one := self._returned.popleft() if self._returned else self._next_upcoming():
            if not (reason := self._reason_to_give_up(one.task)):
                return one
            self._fail(one, f"was given up after {reason}")
        return None

    def _next_upcoming(self) -> Replication | None:
        while self._upcoming:
            if replication := next(self._upcoming[0], None):
                return replication
            self._upcoming.popleft()
        return None

    def _retry(self, replication: Replication, cause: str) -> None:
        tries = replication.failed_tries + 1
        if tries < MAX_TRIES:
            self._returned.appendleft(replication._replace(failed_tries=tries))
        else:
            self._fail(replication, f"failed {MAX_TRIES} times: {cause}")

    def _fail(self, replication: Replication, cause: str) -> None:
        self.failed[cause].append(replication)
        self._close(replication)

    def _close(self, replication: Replication) -> None:
        self._open[replication.task] -= 1
        self._length -= 1
        self.seconds -= replication.task.seconds_each


def interleaved(tasks: Sequence[Task], turns_in_a_row: int = 1) -> Iterator[Replication]:
    """Every instance gets its first replication before any gets its second.

    So the mean of a sweep that is under way covers all instances. On each instance the
    configurations take turns, so that a change in the machines' load falls on all of them alike.
    The order within a turn is random, or else a configuration could always get the same worker.

    The first round gives each instance one turn, and each later round `turns_in_a_row`.
    """
    by_instance = defaultdict(list)
    for task in tasks:
        by_instance[task.instance.name, task.instance.digest].append(task)
    shuffle = random.Random(0).shuffle

    def round_of(turn: list[Replication]) -> int:
        return math.ceil(turn[0].number / turns_in_a_row)

    for turn in heapq.merge(*map(_turns, by_instance.values()), key=round_of):
        shuffle(turn)
        yield from turn


def _turns(rivals: Sequence[Task]) -> Iterator[list[Replication]]:
    """The tasks' replications, grouped by number, so that a resumed sweep first catches up."""
    each = (map(partial(Replication, task), task.replications) for task in rivals)
    number = attrgetter("number")
    return (list(turn) for _, turn in groupby(heapq.merge(*each, key=number), number))
