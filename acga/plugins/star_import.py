"""Keeps `from acga.toolkit import *` from changing a file's version as the toolkit grows.

A version covers a file's globals in their order. So a file with a `kick` of its own, or with an
attribute called `progress`, must get the globals that it had before the toolkit had such names.
"""

import dis
from collections.abc import Collection
from types import CodeType, ModuleType

from acga.plugins.dependencies import globals_in

_ADDED_SINCE_RELEASE = {"charge", "descend", "kick", "progress"}


def toolkit_for(toolkit: ModuleType, code: CodeType, defined: Collection[str]) -> ModuleType:
    """The toolkit, with only those of its newer names that the code uses and does not define."""
    assigned = {one.argval for one in dis.get_instructions(code) if one.opname == "STORE_NAME"}
    withheld = _ADDED_SINCE_RELEASE - (globals_in(code) - assigned - set(defined))
    module = ModuleType(toolkit.__name__)
    for name in toolkit.__all__:
        if name not in withheld:
            setattr(module, name, getattr(toolkit, name))
    return module
