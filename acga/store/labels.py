"""Labels for Hydra jobs, made of the settings in which they differ."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from acga.store.schema import RunRecord
from acga.text import visible

_OPERATORS = ("selection", "crossover", "mutation")
_MAX_KEYS = 3  # if more keys vary, a label leaves out the values that most Hydra jobs share


def job_labels(records: Iterable[RunRecord]) -> dict[str, str]:
    """A distinct label for each record's id, such as "acga startingGen=200"."""
    records = list(records)
    settings = {record.id: job_settings(record) for record in records}
    keys = _varying_keys([record for record in records if not record.is_imported])
    if len(keys) > _MAX_KEYS:
        settings = _without_usual_values(settings, keys)
    labels = {job: _label(own, keys) for job, own in settings.items()}
    # Two records can have equal settings, if an instance file or the search changed in between.
    uses = Counter(labels.values())
    return {
        job: f"{label} #{job[:6]}" if uses[label] > 1 else label for job, label in labels.items()
    }


def job_settings(record: RunRecord) -> dict[str, str]:
    """The Hydra job's settings, defaults included, spelled as on the command line."""
    seed = {} if record.is_imported else {"seed": record.sweep_seed}
    settings = {**record.defaults, **record.requested, **seed}
    return {key: _spelled(value) for key, value in settings.items()}


def without_float_noise(value: float) -> float:
    """0.3 for 0.30000000000000004, which Hydra's `range` yields and older rows hold."""
    rounded = float(f"{value:.12g}")
    return rounded if math.isclose(rounded, value, rel_tol=1e-14) else value


def _varying_keys(records: Sequence[RunRecord]) -> list[str]:
    # A record from before a parameter existed lacks its default, and that is no difference.
    requested = [job_settings(replace(record, defaults={})) for record in records]
    settings = [job_settings(record) for record in records]
    algorithms = {own.get("algo") for own in requested}

    def varies(key: str) -> bool:
        if len({(own.get("algo"), own.get(key)) for own in requested}) > len(algorithms):
            return True
        # Algorithms differ in their operators by definition, which their names already say.
        return key not in _OPERATORS and len({own[key] for own in settings if key in own}) > 1

    keys = dict.fromkeys(key for own in requested + settings for key in own if key != "algo")
    return list(filter(varies, keys))


def _without_usual_values(
    settings: Mapping[str, dict[str, str]], keys: Sequence[str]
) -> dict[str, dict[str, str]]:
    """A value is usual when most of the Hydra jobs have it."""
    uses = Counter((key, own.get(key)) for own in settings.values() for key in keys)
    return {
        job: {key: value for key, value in own.items() if 2 * uses[key, value] <= len(settings)}
        for job, own in settings.items()
    }


def _label(own: Mapping[str, str], keys: Sequence[str]) -> str:
    differences = [f"{key}={_short(own[key])}" for key in keys if own.get(key, "null") != "null"]
    return " ".join([own.get("algo", "job"), *differences])


def _short(value: str) -> str:
    """Cuts the middle out of a long value, because paths tend to differ at their end."""
    return value if len(value) <= 63 else f"{value[:20]}...{value[-40:]}"


def _spelled(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_spelled, value))}]"
    if isinstance(value, float):
        return str(without_float_noise(value)).removesuffix(".0")
    if isinstance(value, bool):
        return str(value).lower()
    return "null" if value is None else visible(str(value))
