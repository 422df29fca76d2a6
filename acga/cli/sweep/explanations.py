"""Hydra's errors, in the user's terms."""

import re
import sys

from hydra.errors import MissingConfigException, OverrideParseException

from acga.cli.sweep.arguments import Arguments
from acga.cli.sweep.multirun import launcher_refusal
from acga.errors import AcgaError
from acga.experiment import keys
from acga.text import shell_command
from acga.validation import checked_choice

_TUNE_EXTRA = "hydra-optuna-sweeper>=1.3,<1.4"


def explained(error: Exception, arguments: Arguments) -> AcgaError:
    message = str(error)
    if isinstance(error, AcgaError):
        return error
    if getattr(error, "missing_cfg_file", None) == "hydra/sweeper/optuna":
        install = shell_command(sys.executable, "-m", "pip", "install", _TUNE_EXTRA)
        return AcgaError(f"Tuning needs the optional extra acga[tune]. Install it with: {install}")
    if re.search(r"'hydra[./]launcher[./]", message):
        return launcher_refusal()
    if isinstance(error, MissingConfigException) and error.options is not None:
        return _unknown_option(error.missing_cfg_file or "", list(error.options))
    if isinstance(error, OverrideParseException):
        cause = re.search(r"while evaluating .*?: (.*)|(Unknown function .*)", message)
        reason = f": {cause[1] or cause[2]}" if cause else ". Check its brackets and quotes"
        return AcgaError(f"Cannot read {error.override}{reason}.")
    if match := re.match(r"(?:Ambiguous value for argument|Sweep parameters) '(.*?)=", message):
        return _not_a_multirun(match[1], arguments)
    if match := re.match(r"Could not override '(.*?)'\.\s+To append to your config", message):
        message = str(keys.unknown_key(match[1]))
        if match[1].isidentifier():
            message += f" For a parameter of your own code, add a plus: +{match[1]}=VALUE."
        return AcgaError(message)
    if match := re.match(r"Could not append to config. An item is already at '(.*?)'", message):
        return AcgaError(f"{match[1]} has a value already. To change it, leave out the plus.")
    if match := re.match(r"Error merging override (.*?)=", message):
        if match[1] in keys.VALUES:
            return AcgaError(f"{match[1]} cannot take that value.")
        return keys.unknown_key(match[1])
    if "does not support sweep type" in message:
        return AcgaError(
            "interval() needs a tuning sweeper. Add experiment=tune, or use range() or a list."
        )
    return AcgaError(re.split(r"\n+(?:Config search path|\s+object_type)", message)[0].strip())


def _unknown_option(path: str, options: list[str]) -> AcgaError:
    group, _, option = path.rpartition("/") if path.startswith("hydra/") else path.partition("/")
    if options:
        try:
            checked_choice(group, option, options)
        except AcgaError as error:
            return error
    return AcgaError(f"There is no {path}.yaml. --config-dir adds a folder to look in.")


def _not_a_multirun(key: str, arguments: Arguments) -> AcgaError:
    if arguments.only_show:
        return AcgaError(f"Only one configuration can be shown at a time. Give {key} one value.")
    advice = "Add -m to run each of them"
    if key == "instances.only":
        advice += ", or write them as one list: instances.only=[a,b]"
    return AcgaError(f"{key} has several values. {advice}.")
