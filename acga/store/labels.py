"""Names for jobs, made of what tells them apart."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from acga.store.jobs import RunRecord
from acga.text import visible

_OPERATORS = ("selection", "crossover", "mutation")
_MAX_KEYS = 3  # with more, a label names only what is unusual about its job


def job_labels(records: Iterable[RunRecord]) -> dict[str, str]:
    """A distinct label for each job's id, such as "acga startingGen=200"."""
    settings = {record.id: job_settings(record) for record in records}
    keys = _varying_keys(list(settings.values()))
    if len(keys) > _MAX_KEYS:
        settings = _without_usual_values(settings, keys)
    labels = {job: _label(own, keys) for job, own in settings.items()}
    # Equal settings can still be two jobs: an instance file was edited, or the search changed.
    uses = Counter(labels.values())
    return {
        job: f"{label} #{job[:6]}" if uses[label] > 1 else label for job, label in labels.items()
    }


def job_settings(record: RunRecord) -> dict[str, str]:
    """What the job asked for, spelled as on the command line."""
    settings = {**record.requested, "seed": record.sweep_seed}
    return {key: _spelled(value) for key, value in settings.items()}


def _varying_keys(settings: Sequence[Mapping[str, str]]) -> list[str]:
    keys = dict.fromkeys(key for own in settings for key in own if key != "algo")
    return [key for key in keys if _varies(key, settings)]


def _varies(key: str, settings: Sequence[Mapping[str, str]]) -> bool:
    # Algorithms differ in their operators by definition, which their names already say.
    by_algorithm = {(own.get("algo"), own.get(key)) for own in settings}
    within_one = len(by_algorithm) > len({own.get("algo") for own in settings})
    values = {own[key] for own in settings if key in own}
    return within_one or (len(values) > 1 and key not in _OPERATORS)


def _without_usual_values(
    settings: Mapping[str, dict[str, str]], keys: Sequence[str]
) -> dict[str, dict[str, str]]:
    """A value is usual when most of the jobs have it."""
    uses = Counter((key, own.get(key)) for own in settings.values() for key in keys)
    return {
        job: {key: value for key, value in own.items() if 2 * uses[key, value] <= len(settings)}
        for job, own in settings.items()
    }


def _label(own: Mapping[str, str], keys: Sequence[str]) -> str:
    differences = [f"{key}={_short(own[key])}" for key in keys if own.get(key, "null") != "null"]
    return " ".join([own.get("algo", "job"), *differences])


def _short(value: str) -> str:
    """Keeps the end too, where paths differ."""
    return value if len(value) <= 63 else f"{value[:20]}...{value[-40:]}"


def _spelled(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_spelled, value))}]"
    return "null" if value is None else visible(str(value))
