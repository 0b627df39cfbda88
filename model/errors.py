"""The exceptions that tieout raises. A problem in a filing is a Finding, never one of these."""

from os import PathLike


class TieoutError(Exception):
    """Misuse or bad input. The message is one line, written for the user."""


class UnreadableFile(TieoutError):
    """A file that cannot be used: its name, the cause, and what to do about it."""

    def __init__(self, path: str | PathLike[str], cause: str, remedy: str = "") -> None:
        super().__init__(str(path), cause, remedy)
        self.path, self.cause, self.remedy = str(path), cause, remedy

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}. {self.remedy}".strip()
