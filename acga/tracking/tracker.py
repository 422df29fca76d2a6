"""The sweep's end of tracking. MLflow runs in a process of its own, where it delays nothing."""

import json
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

import acga
from acga.paths import expanded
from acga.store import RunRecord, Store
from acga.tracking.environment import mlflow_environment
from acga.tracking.messages import not_tracked
from acga.tracking.recorded import destinations
from acga.tracking.settings import TrackingSettings

# For hangs that no timeout of MLflow's covers. The worker reports after each job.
_SILENCE_SECONDS = 120

# The worker must run this very code, even where it is not installed.
_START = "import sys; sys.path.append(sys.argv[1]); from acga.tracking.worker import main; main()"


class Tracker:
    """Logs jobs from the store as MLflow runs. Failures become warnings, never exceptions."""

    def __init__(
        self, folder: str | Path, settings: TrackingSettings, *, logs_jobs: bool = True
    ) -> None:
        """Unless it `logs_jobs`, it creates no database and no experiment."""
        self._folder = expanded(folder).absolute()
        self._settings, self._logs_jobs = settings, logs_jobs
        self._worker: subprocess.Popen[bytes] | None = None
        self._replies: SimpleQueue[dict[str, Any] | None] = SimpleQueue()
        self._warnings: list[str] = []
        self.complete = True  # after `finish`: whether every job has its run

    def __enter__(self) -> "Tracker":
        if not self._settings.enabled:
            return self
        try:
            self._worker = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, Path(acga.__file__).parent.parent],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=mlflow_environment() | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the sweep, which then ends the worker
            )
        except OSError as error:
            self._give_up(f"its process did not start ({error.strerror})")
            return self
        threading.Thread(target=self._listen, args=[self._worker.stdout], daemon=True).start()
        # Not on the command line, where other users could read the URI's credentials.
        start = {"folder": str(self._folder), "settings": asdict(self._settings)}
        self._send(start | {"logs_jobs": self._logs_jobs})
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def log(self, records: Iterable[RunRecord]) -> None:
        """Returns at once. The jobs must be recorded in the store."""
        self._send({"jobs": [record.id for record in records]})

    def log_everything(self) -> None:
        """Log every job in the store, and the rows whose job's record was lost."""
        self._send({"everything": True})

    def attach_report(self) -> None:
        """Attach the folder's report, if it has one, to the runs of its jobs."""
        self._send({"report": True})

    def finish(self) -> list[str]:
        """Wait until the jobs are logged, and return the warnings."""
        if self._worker:
            self._send({"finish": True})
            self._await_outcome()
            self._stop()
        return self._warnings

    def _await_outcome(self) -> None:
        try:
            while (reply := self._replies.get(timeout=_SILENCE_SECONDS)) is not None:
                if "warnings" in reply:
                    self._warnings, self.complete = reply["warnings"], reply["complete"]
                    return
            self._give_up("its process ended early")
        except Empty:
            self._give_up(f"it did not answer for {_SILENCE_SECONDS} seconds")

    def _give_up(self, reason: str) -> None:
        self._warnings = [not_tracked(self._folder, self._settings, reason)]
        self.complete = False

    def _send(self, message: dict[str, Any]) -> None:
        if self._worker and self._worker.stdin:
            with suppress(OSError):  # `finish` reports a worker that died
                self._worker.stdin.write(json.dumps(message).encode() + b"\n")
                self._worker.stdin.flush()

    def _listen(self, replies: IO[bytes]) -> None:
        with replies:
            for line in replies:
                with suppress(ValueError):  # start-up hooks may print
                    self._replies.put(json.loads(line))
        self._replies.put(None)

    def _stop(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            with suppress(OSError), worker:
                worker.stdout = None  # the listener closes it
                worker.kill()
            worker.wait()


def attach_report(folder: str | Path) -> list[str]:
    """Attach FOLDER/report/ to the runs in the folder's own database. Returns warnings.

    The folder may be someone else's, so no address that it names is contacted.
    """
    warnings = []
    for settings in destinations(Store(folder)):
        if settings.uri:
            warnings.append(
                f"These runs were logged to {settings.uri}. To attach the report there, "
                f"run acga sync with that --uri and --experiment {settings.experiment}."
            )
            continue
        with Tracker(folder, settings, logs_jobs=False) as tracker:
            tracker.attach_report()
            warnings += tracker.finish()
    return warnings
