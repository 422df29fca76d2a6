"""`acga.report`: what the command `acga report` does, as a function."""

import os
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from acga.analysis.report import write_report
from acga.analysis.results import Selection
from acga.errors import AcgaError
from acga.paths import is_url, local_path
from acga.store.remote import readable
from acga.tracking import attach_report

Place = str | os.PathLike[str]


def report(
    folder: Place | Iterable[Place] = "results",
    *,
    output: Place | None = None,
    only: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    instance: str | Iterable[str] = (),
    by: str | Iterable[str] = (),
    tracking: bool = True,
) -> Path:
    """Write the report on an output folder, as the command `acga report` does.

    Whatever may make its answer wrong, such as an unfinished sweep, is also a RuntimeWarning.

    Args:
        folder: The output folder of a sweep or the URL of its mirror, or a list of those.
        output: Where the report goes, replacing an earlier one. By default it is `report` in the
            first folder, or in the working directory for a URL.
        only: Selectors of the configurations to include, such as "acga startingGen=200".
        exclude: Selectors of the configurations to leave out.
        instance: Names or globs of the instances to include.
        by: The features that group the instances in the table by group. Default: their size.
        tracking: Whether to attach the report to the folder's MLflow runs. That is done only for
            one local folder, and without `output`.

    Returns:
        The path of the page, `index.html`. The folders `tables` and `figures` are beside it.

    Raises:
        AcgaError: If a folder holds no results, a selector matches nothing, or `output` holds
            something other than a report.

    >>> import acga
    >>> page = acga.report("results", only=["acga", "sga"])  # doctest: +SKIP
    >>> acga.report("elsewhere")
    Traceback (most recent call last):
    acga.errors.AcgaError: elsewhere holds no results. Name the output folder of a sweep.
    """
    if not (places := _texts("folder", folder)):
        raise AcgaError("folder is empty. Name the output folder of a sweep.")
    selection = Selection(
        _texts("only", only),
        _texts("exclude", exclude),
        _texts("instance", instance),
        _texts("by", by),
    )
    chosen = output or ("report" if is_url(places[0]) else None)
    written = local_path(os.fspath(chosen)) if chosen else local_path(places[0]) / "report"
    with ExitStack() as copies:
        store, *others = [copies.enter_context(readable(place)) for place in places]
        document = write_report(store, selection, others, written)
    cautions = [document.warning, *(answer.warning for answer in document.answers)]
    if tracking and not (others or chosen):
        cautions += attach_report(store.folder)
    for caution in filter(None, cautions):
        warnings.warn(caution, RuntimeWarning, stacklevel=2)
    return written / "index.html"


def _texts(keyword: str, given: Place | Iterable[Place]) -> list[str]:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(value, str | os.PathLike) for value in values):
        raise AcgaError(f"{keyword} must be text or a list of texts, not {type(given).__name__}.")
    return [os.fspath(value) for value in values]
