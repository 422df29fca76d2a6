"""The trials of a tuning sweeper: their progress, the best of them, and how to check it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override
from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from acga import terminal
from acga.algorithms import configure, key_of
from acga.algorithms.configuration import ALWAYS_IN_ID
from acga.cli.sweep import spelling
from acga.cli.sweep.multirun import Abort, has_several_values
from acga.errors import AcgaError
from acga.experiment import keys
from acga.experiment.settings import RunSpec
from acga.plugins.plugin import Plugin
from acga.text import acga_command, counted, shell_words

if TYPE_CHECKING:
    from acga.store.summary import Summary

_SHOWN = 5  # trials in the closing table
_UNSEEN_SUITE = {"builtin": "sks54", "sks": "builtin", "sks54": "builtin"}


class Check(Callback):
    """Named in conf/experiment/tune.yaml."""

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        sweeper = config.hydra.sweeper
        if sweeper.get("n_trials", 1) < 1:
            raise Abort(AcgaError("hydra.sweeper.n_trials must be at least 1."))
        if "maximize" in str(sweeper.get("direction")):
            raise Abort(AcgaError("hydra.sweeper.direction must stay minimize: a gap is a loss."))
        if sweeper.get("storage"):  # Optuna 2 fails on the SQLAlchemy that MLflow brings
            raise Abort(
                AcgaError("hydra.sweeper.storage must stay null. Trials are stored in output.")
            )


def unused_ranges(sweeper: DictConfig, overrides: Iterable[Override], spec: RunSpec) -> list[str]:
    """The tuned keys that no trial takes. If those are all, the tuning is refused."""
    tuned = [one.key_or_group for one in overrides if has_several_values(one)]
    has_other_ranges = sweeper.get("search_space") or sweeper.get("custom_search_space")
    may_change_algorithm = set(tuned) & set(keys.GROUPS) - {"instances"}
    if "Optuna" not in sweeper["_target_"] or has_other_ranges or may_change_algorithm:
        return []
    taken = (*spec.keys_taken, *keys.LIMITS)
    unused = [key for key in tuned if key in keys.PARAMETERS and key not in taken]
    if unused == tuned:
        own = [keys.as_typed(key) for key in spec.keys_taken if key not in ("algo", *keys.LIMITS)]
        advice = (
            f"Give a range or several values to one of {', '.join(own)}."
            if own
            else "It has no parameters."
        )
        raise AcgaError(
            f"There is nothing to tune: every trial would run {spec.configuration.algo} with the "
            f"same values. {advice}"
        )
    return unused


@dataclass(frozen=True)
class Trial:
    number: int
    spec: RunSpec
    summary: "Summary"

    @property
    def measure(self) -> str:
        return "cost" if self.summary.mean_gap is None else "gap"

    @property
    def score(self) -> float:
        gap = self.summary.mean_gap
        return self.summary.mean_objective if gap is None else gap

    @property
    def score_text(self) -> str:
        return f"{self.score:,.3f}" + ("%" if self.measure == "gap" else "")


class Trials:
    def __init__(self) -> None:
        self._trials: list[Trial] = []

    def __len__(self) -> int:
        return len(self._trials)

    def add(self, spec: RunSpec, summary: "Summary") -> float:
        """Returns the score. Call it inside the Hydra job, which knows the number of trials."""
        if summary.mean_gap is None and summary.gap_rule.divisor is None:
            raise AcgaError("Tuning needs a gap, and these instances have no reference values.")
        self._trials.append(trial := Trial(len(self) + 1, spec, summary))
        planned, best = HydraConfig.get().sweeper.get("n_trials"), self._ranked()[0]
        terminal.notice(
            f"Trial {len(self)}{f'/{planned}' if planned else ''}: "
            f"mean {trial.measure} {trial.score_text}, best {best.score_text} (trial {best.number})"
        )
        return trial.score

    def table(self) -> str:
        """A column for each of the best trials, since parameters have long names."""
        best = self._ranked()[:_SHOWN]
        rows = [
            ["Trial", *(str(trial.number) for trial in best)],
            [f"Mean {best[0].measure}", *(trial.score_text for trial in best)],
        ]
        for key in dict.fromkeys(key for trial in best for key in _keys(trial.spec)):
            if len({_cell(trial.spec, key) for trial in self._trials}) > 1:
                rows.append([keys.as_typed(key), *(_cell(trial.spec, key) for trial in best)])
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        table = "\n".join(
            "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
        )
        return "\n\n".join(filter(None, [table, best[0].summary.gap_rule.explanation]))

    def best_setting(self) -> str:
        words = _words(_setting(self._ranked()[0].spec))
        return f"Best of {counted(len(self), 'trial')}: {shell_words(*words)}"

    def how_to_check(self, output: Path) -> str:
        """The check has a folder of its own, so that its report leaves out the trials."""
        spec = self._ranked()[0].spec
        tuned = _setting(spec)
        untuned = {key: value for key, value in tuned.items() if key in ("algo", *keys.LIMITS)}
        folder = output / "check"
        shared = _other_instances(spec) | {"output": str(folder)}
        return "\n  ".join(
            [
                "Compare it with the defaults on instances that it was not tuned on:",
                acga_command("sweep", *_words(tuned | shared)),
                acga_command("sweep", *_words(untuned | shared)),
                acga_command("report", folder),
            ]
        )

    def _ranked(self) -> list[Trial]:
        """Best first. If the sweeper tried a setting twice, only its first trial is listed."""
        distinct = {trial.spec: trial for trial in reversed(self._trials)}
        return sorted(distinct.values(), key=lambda trial: (trial.score, trial.number))


def _keys(spec: RunSpec) -> dict[str, Any]:
    """The job's settings by Hydra key, without the parameters that its algorithm ignores."""
    others = {key: value for key, value in spec.requested.items() if key not in keys.PARAMETERS}
    return {key_of(name): value for name, value in spec.configuration.values.items()} | others


def _cell(spec: RunSpec, key: str) -> str:
    value = _keys(spec).get(key)
    if isinstance(value, float):
        return f"{value:.4g}"
    return "-" if value is None else str(value)


def _setting(spec: RunSpec) -> dict[str, Any]:
    """The algorithm, and each parameter that differs from its default."""
    configuration = spec.configuration
    values, defaults = configuration.built_in_values, configure(configuration.algo).built_in_values
    names = dict.fromkeys([*ALWAYS_IN_ID, *values])
    changed = [name for name in names if name == "algo" or values.get(name) != defaults.get(name)]
    own = {name: value for one in configuration.plugins for name, value in one.changed.items()}
    setting = {name: values.get(name) for name in changed} | own
    return {key_of(name): value for name, value in setting.items()}


def _other_instances(spec: RunSpec) -> dict[str, Any]:
    """Another suite of the same problem, or else a placeholder for the user to fill in."""
    chosen = {
        key: value
        for key, value in spec.requested.items()
        if key in keys.KNOWN and value is not None
        if key not in (*keys.PARAMETERS, "seed", "instances.only")
    } | dict(spec.instances.parameters)
    if spec.instances.name in _UNSEEN_SUITE:
        return chosen | {"instances": _UNSEEN_SUITE[spec.instances.name]}
    if spec.instances.path and not spec.instances.only:
        return chosen | {"instances.path": "OTHER_FILES"}
    return chosen | {"instances.only": "OTHER_NAMES"}


def _words(values: Mapping[str, Any]) -> list[str]:
    return [f"{keys.as_typed(key)}={_spelled(value)}" for key, value in values.items()]


def _spelled(value: Any) -> str:
    if isinstance(value, Plugin):  # its label lacks the folder, and has a hash
        file = Path(value.code.path)
        file = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
        value = str(file) if value.name == value.role else f"{file}:{value.name}"
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if isinstance(value, str) and spelling.items(value) != [value]:
        return spelling.quoted(value)
    return "null" if value is None else str(value)
