"""Hands out a sweep's replications in batches, and takes back those that did not finish."""

import math
import random
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from acga.experiment.tasks import Batch, Finished, Pickles, Replication, Reply, Task

MAX_TRIES = 3
# Each crash costs a new process. After this many in a row, a configuration is given up.
_MAX_CRASHES = 4 * MAX_TRIES
# Each overrun costs a long wait. So many in a row give up a task, or all of a configuration.
_MAX_OVERRUNS_OF_TASK, _MAX_OVERRUNS = 3, 9

# A crash loses a whole batch, and a call to an actor costs the driver a millisecond or two.
_SHORTEST_BATCH, _LONGEST_BATCH = 0.02, 1.0  # seconds
_USUAL_CALLS, _MAX_CALLS = 50, 100  # a second; a large cluster gets longer batches to keep these


class TaskQueue:
    def __init__(self) -> None:
        self._upcoming: deque[Iterator[Replication]] = deque()  # one for each call of `add`
        self._returned: deque[Replication] = deque()  # these go first
        self._pickles = Pickles()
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
        self._upcoming.append(interleaved(tasks))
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
        while room > 0 and len(taken) < share and (replication := self._next()):
            if replication.runs_alone and taken:
                self._returned.appendleft(replication)
                break
            taken.append(replication)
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
        allowed = (one.task.allowed_seconds for one in batch.replications)
        return max(filter(math.isfinite, allowed), default=math.inf)

    def abandon(self, batch: Batch) -> None:
        """The batch's worker was ended, and could not say which replication had overrun."""
        if len(batch) == 1:
            self._fail_for_overrun(batch.replications[0])
        else:
            self._rerun_singly(batch)

    def _rerun_singly(self, batch: Batch) -> None:
        singly = [one._replace(runs_alone=True) for one in batch.replications]
        self._returned.extendleft(reversed(singly))

    def _fail_for_overrun(self, replication: Replication) -> None:
        """It gets no second try, which would cost the same wait."""
        task = replication.task
        self._overruns.update([task, task.configuration.id])
        self._fail(
            replication,
            f"ignored its time limit of {task.configuration.budget.time_limit:g} s, and was ended "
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


def interleaved(tasks: Sequence[Task]) -> Iterator[Replication]:
    """On each instance, the configurations take turns, one replication at a time.

    So a change in the machines' load falls on all of them alike, and a sweep that is stopped holds
    the same runs of each. The order within a turn is random, or else a configuration could always
    get the same worker.
    """
    by_instance = defaultdict(list)
    for task in tasks:
        by_instance[task.instance.name, task.instance.digest].append(task)
    shuffle = random.Random(0).shuffle
    for rivals in by_instance.values():
        for numbers in zip_longest(*(task.replications for task in rivals)):
            pairs = zip(rivals, numbers, strict=True)
            turn = [Replication(task, number) for task, number in pairs if number is not None]
            shuffle(turn)
            yield from turn
