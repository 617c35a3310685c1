"""What a check finds wrong."""

from typing import NamedTuple


class Finding(NamedTuple):
    subject: str
    message: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.message}"


def unreadable(subject: str, error: Exception) -> Finding:
    cause = str(getattr(error, "orig", error)).strip().partition("\n")[0][:200]
    return Finding(subject, f"It cannot be read ({type(error).__name__}: {cause}).")
