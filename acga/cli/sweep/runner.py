"""Runs `acga sweep`: composes the configs, runs the sweep or the tuning, prints the outcome."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from acga import terminal
from acga.cli.sweep.arguments import read_arguments
from acga.cli.sweep.composition import compose
from acga.cli.sweep.generated_configs import loading_users_code
from acga.cli.sweep.tuning import Trials
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec, SweepSettings
from acga.plugins.script import reading_files_once

if TYPE_CHECKING:
    from acga.experiment.sweep import Sweep
    from acga.store import RunRecord


def run_sweep(words: Sequence[str]) -> int:
    logging.getLogger("optuna.storages").setLevel(logging.WARNING)  # it logs a random study name
    stack = ExitStack()
    runner = _Runner(stack)
    try:
        with stack, reading_files_once():
            with loading_users_code(words):
                arguments = read_arguments(words)
            composed = compose(arguments, runner.score)
            if composed is None:
                return 0
            settings, waiting = composed
            if waiting:
                runner.run(settings, waiting)
    except (Exception, KeyboardInterrupt):
        runner.report_early_end()
        raise
    return runner.report(settings)


class _Runner:
    """Keeps one `Sweep` for the command. It imports late, so that a typo is reported quickly."""

    _sweep: "Sweep"

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._finished: list[tuple[RunSpec, RunRecord]] = []
        self._trials = Trials()

    def run(self, settings: SweepSettings, specs: Sequence[RunSpec]) -> None:
        from acga.experiment.sweep import Sweep

        if not self._finished:
            self._sweep = self._stack.enter_context(Sweep(settings, terminal.TerminalListener()))
        self._finished += zip(specs, self._sweep.run(specs), strict=True)

    def score(self, settings: SweepSettings, spec: RunSpec) -> float:
        from acga.store.summary import SUMMARY_COLUMNS, summarise

        self.run(settings, [spec])
        if self._sweep.failures:  # a mean of the other replications would mislead the tuner
            raise AcgaError("\n".join(self._sweep.failure_summary))
        _, record = self._finished[-1]
        return self._trials.add(spec, summarise(self._sweep.store.rows_of(record, SUMMARY_COLUMNS)))

    def report_early_end(self) -> None:
        if self._trials:
            stop = f"\nTuning stopped after trial {len(self._trials)}."
            terminal.notice(f"{stop}\n{self._trials.best_setting()}")

    def report(self, settings: SweepSettings) -> int:
        from acga.cli.comparison import closing_lines, compare, show

        sweep, trials = self._sweep, self._trials
        try:
            if trials:
                outcome = f"{trials.table()}\n\n{trials.best_setting()}"
                print(terminal.printable(outcome), flush=True)
                self._notice_records()
                terminal.notice(f"\n{trials.how_to_check(settings.output)}")
            else:
                show(compare(sweep.store, self._finished))
            terminal.notice(closing_lines(settings, sweep.computed, sweep.reused, sweep.is_tracked))
        finally:
            for failure in sweep.failure_summary:
                terminal.notice(f"Error: {failure}")
        return 1 if sweep.failures else 0

    def _notice_records(self) -> None:
        import pyarrow as pa

        from acga.store.summary import RECORD_COLUMNS, new_records

        records = [record for _, record in self._finished]
        rows = pa.concat_tables(self._sweep.store.rows_of_each(records, RECORD_COLUMNS))
        if text := new_records(rows):
            terminal.notice(text)
