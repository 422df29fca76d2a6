"""The queue of a sweep's tasks: it forms batches, and retries what workers did not finish."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, repeat

from acga.experiment.tasks import Reply, Task, TaskOutput

Batch = list[Task]
Finished = tuple[Task, TaskOutput]

MAX_TRIES = 3
_BATCH_SECONDS = 0.02, 1.0  # shortest and longest; a call to an actor costs about 2 ms
# Each crash costs a new process. After this many in a row, a configuration is given up.
_MAX_CRASHES = 4 * MAX_TRIES


class TaskQueue:
    def __init__(self, tasks: Iterable[Task]) -> None:
        self._waiting = deque(tasks)
        self._open: Counter[str] = Counter()  # replications waiting or running, by config_id
        for task in self._waiting:
            self._open[task.configuration.id] += len(task)
        self._crashes: Counter[str] = Counter()
        # The estimated time of all open replications.
        self.seconds = sum(task.seconds_each * len(task) for task in self._waiting)
        self.failed: dict[str, list[Task]] = defaultdict(list)  # by cause

    def __len__(self) -> int:
        """The replications that have neither finished nor failed for good."""
        return self._open.total()

    def is_open(self, config_id: str) -> bool:
        return self._open[config_id] > 0

    def take(self, workers: int) -> Batch:
        """The next batch, or []. Batches shrink towards the end, so workers finish together."""
        shortest, longest = _BATCH_SECONDS
        room = min(max(self.seconds / (4 * workers), shortest), longest)
        batch: Batch = []
        while self._waiting and room > 0:
            task = self._waiting[0]
            if task.runs_alone and batch:
                break
            count = 1 if task.runs_alone else 1 + int(room / task.seconds_each)
            self._waiting.popleft()
            self._put_back(task[count:])
            batch.append(task[:count])
            room -= room if task.runs_alone else task.seconds_each * len(batch[-1])
        return batch

    def settle(self, batch: Batch, replies: Sequence[Reply]) -> list[Finished]:
        """Returns the batch's finished work, and queues the rest of it again."""
        finished = []
        for task, reply in zip(batch, chain(replies, repeat(Reply(None))), strict=False):
            done = len(reply.results.measures) if reply.results else 0
            if reply.results:
                finished.append((task, reply.results))
                self._close(task[:done])
                self._crashes[task.configuration.id] = 0
            if reply.error:
                self._retry(task[done : done + 1], reply.error)
                done += 1
            self._put_back(task[done:])
        return finished

    def lose(self, batch: Batch, cause: str) -> None:
        """The batch's worker died. Its replications rerun singly, to find one that crashes."""
        first = batch[0]
        if not first.runs_alone:
            for task in batch:
                self._put_back(replace(task, runs_alone=True))
            return
        self._retry(first, cause)
        self._crashes[first.configuration.id] += 1
        if self._crashes[first.configuration.id] >= _MAX_CRASHES:
            self._give_up(first.configuration.id)

    def _retry(self, task: Task, cause: str) -> None:
        if task.failed_tries + 1 < MAX_TRIES:
            self._put_back(replace(task, failed_tries=task.failed_tries + 1))
        else:
            self._fail(task, f"failed {MAX_TRIES} times: {cause}")

    def _give_up(self, config_id: str) -> None:
        waiting, self._waiting = self._waiting, deque()
        for task in waiting:
            if task.configuration.id == config_id:
                self._fail(task, f"was given up after {_MAX_CRASHES} workers in a row died")
            else:
                self._waiting.append(task)

    def _fail(self, task: Task, cause: str) -> None:
        self.failed[cause].append(task)
        self._close(task)

    def _close(self, task: Task) -> None:
        self._open[task.configuration.id] -= len(task)
        self.seconds -= task.seconds_each * len(task)

    def _put_back(self, task: Task) -> None:
        if task:
            self._waiting.appendleft(task)
