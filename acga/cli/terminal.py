"""The former place of `acga.terminal`."""

from acga.terminal import TerminalListener, printable, warn

__all__ = ["TerminalListener", "printable", "warn"]
