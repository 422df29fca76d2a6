"""The one exception that users are meant to read."""


class AcgaError(ValueError):
    """Bad input, or another problem that the user can fix. The message names the cause.

    Commands print the message without a traceback.

    >>> try:
    ...     acga.SingleMachine(processing_times=[-1], due_dates=[5])
    ... except acga.AcgaError as error:
    ...     print(error)
    processing_times[0] is -1; it cannot be negative.
    """


class WarningNote(str):
    """A note on how a file was read, which could make the plan wrong. It stands by the total."""
