"""What to tell the user when tracking fails."""

from pathlib import Path

from acga.errors import AcgaError
from acga.store.credentials import without_credentials, without_secrets_of
from acga.text import acga_command
from acga.tracking.settings import TrackingSettings


def not_tracked(folder: Path, settings: TrackingSettings, reason: str) -> str:
    command: list[str | Path] = ["sync", folder]
    where = folder / "mlflow.db" if not settings.uri else without_credentials(settings.uri)
    if settings.uri:
        command += ["--uri", without_credentials(settings.uri)]
        reason = without_secrets_of(settings.uri, reason)
    if settings.experiment != TrackingSettings.experiment:
        command += ["--experiment", settings.experiment]
    if settings.nested:
        command += ["--nested", settings.nested]
    return (
        f"MLflow at {where} is not up to date: {reason[:300].rstrip('.')}. "
        f"No result is lost. To catch up, run: {acga_command(*command)}"
    )


def root_cause(error: BaseException) -> str:
    """One line, without the layers that MLflow, requests and urllib3 wrap around it."""
    while not isinstance(error, AcgaError) and (inner := error.__cause__ or error.__context__):
        error = inner
    text = "".join(char if char.isprintable() else " " for char in str(error))
    return " ".join(text.split()) or type(error).__name__
