"""The factors from which the benchmark suites were generated, which an instance's name gives."""

import re

from acga.datasets.benchmarks import Taillard


def factors_of(name: str) -> dict[str, float]:
    """The jobs, machines and factors of the benchmark instance of this name, if there is one."""
    if found := re.fullmatch(r"et(\d)0_(\d)(\d)", name) or re.fullmatch(r"sks(\d)(\d)(\d)a", name):
        tens, tardiness, spread = map(int, found.groups())
        return _due_dates(10 * tens, 1, tardiness / 10, spread / 10)
    if found := re.fullmatch(r"wt(40|50|100)_(\d{3})(?:_m(\d))?", name):
        jobs, number, machines = map(int, found.groups("1"))
        spread, tardiness = divmod((number - 1) // 5, 5)  # five instances for each pair
        return _due_dates(jobs, machines, (tardiness + 1) / 5, (spread + 1) / 5)
    if (found := re.fullmatch(r"wt_sds_(\d+)", name)) and 1 <= int(found[1]) <= 120:
        cell = (int(found[1]) - 1) // 10  # ten instances for each combination
        factors = _due_dates(60, 1, (0.3, 0.6, 0.9)[cell // 4], (0.25, 0.75)[cell // 2 % 2])
        return factors | {"setup_severity": (0.25, 0.75)[cell % 2]}
    if found := re.fullmatch(r"bky(\d+)_\d+", name):
        return {"jobs": int(found[1]), "machines": 1}
    if (found := re.fullmatch(r"ta(\d{3})", name)) and 1 <= int(found[1]) <= 120:
        jobs, machines = map(int, Taillard.sizes[(int(found[1]) - 1) // 10].split("_"))
        return {"jobs": jobs, "machines": machines}
    return {}


def _due_dates(jobs: int, machines: int, tardiness: float, spread: float) -> dict[str, float]:
    size = {"jobs": jobs, "machines": machines}
    return size | {"tardiness_factor": tardiness, "due_date_range": spread}
