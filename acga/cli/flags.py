"""The flags that follow from the declarations of the shop options."""

import argparse
from collections.abc import Callable
from typing import Any

from acga.declarations import Choice, Number, Switch
from acga.shop_options import OPTIONS, ShopOptions


def add_shop_flags(add_argument: Callable[..., object]) -> None:
    for option in OPTIONS.values():
        domain = option.domain
        text = domain.help[0].lower() + domain.help[1:].replace("%", "%%")
        keywords: dict[str, Any] = {"metavar": domain.metavar}
        if isinstance(domain, Switch):
            keywords = {"action": "store_true"}
        elif isinstance(domain, Choice):
            keywords["choices"] = domain.options
        elif isinstance(domain, Number):
            keywords["type"] = option.kind
        elif domain.separator:
            keywords["action"] = "append"
        add_argument(option.flag, help=text, default=None, **keywords)


def shop_options(arguments: argparse.Namespace) -> ShopOptions:
    given: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        if (value := getattr(arguments, name)) is not None:
            separator = option.domain.separator
            given[name] = separator.join(value) if separator else value
    return ShopOptions(**given)
