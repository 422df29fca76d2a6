"""Keeps the secrets in a URI out of files and messages."""

import re
from collections.abc import Iterable

# Users type passwords unescaped, so they may hold spaces, "/" and "@". A URI with a third "/" after
# its scheme has no host, so any "@" in it belongs to the path.
_USER_INFO = re.compile(r"(?<=://)(?!/)(?:[^\s:/]*:.*|\S+)(?=@)")
_QUERY_SECRET = re.compile(
    r"(?i)([?&;][\w-]*(?:password|pwd|token|secret|key|sig|signature)=)([^\n&;'\"]+)"
)
# Such a word gives a secret, or sets environment variables through Hydra or sbatch.
_SECRET_WORD = re.compile(r"(?is)((?:password|secret|token|env_set|--export)[\w.-]*[= ]).*")


def public_words(command: Iterable[str]) -> tuple[str, ...]:
    """The words of a command line, with its secrets masked."""
    return tuple(_SECRET_WORD.sub(r"\1***", without_credentials(word)) for word in command)


def without_credentials(text: str) -> str:
    """Mask passwords and tokens. Where a secret's end is unclear, too much is masked."""
    return _QUERY_SECRET.sub(r"\1***", _USER_INFO.sub("***", text))


def without_secrets_of(uri: str, text: str) -> str:
    """Mask each word of the URI's secrets, as a library's error may quote any piece of it."""
    secrets = [info.split(":", 1)[-1] for info in _USER_INFO.findall(uri)]
    secrets += [secret for _, secret in _QUERY_SECRET.findall(uri)]
    text = without_credentials(text)
    for piece in re.findall(r"\w+", " ".join(secrets)):
        text = re.sub(rf"(?:\b|(?<=%20)){piece}\b", "***", text)
    return text
