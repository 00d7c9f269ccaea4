"""What can be wrong with a sheet, from one cell to the whole file."""

from typing import NamedTuple

from fragility.messages import Message


class Explained(ValueError):
    """Carries a message that can be shown, and translated, as it is."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class Unreadable(Explained):
    """A cell does not hold what its column needs."""


class UnusableSheet(Explained):
    """Nothing in the file can be used."""


class Problem(NamedTuple):
    column: str
    """Empty when the fault is the whole row's."""
    message: str

    def __str__(self) -> str:
        return f"{self.column}: {self.message}" if self.column else self.message


class RowRefused(ValueError):
    def __init__(self, *problems: Problem) -> None:
        super().__init__(" ".join(map(str, problems)))
        self.problems = problems

    @classmethod
    def because(cls, column: str, message: str) -> "RowRefused":
        return cls(Problem(column, message))

    @property
    def column(self) -> str:
        return self.problems[0].column

    @property
    def message(self) -> str:
        """Every problem, so that one pass mends the row."""
        message = self.problems[0].message
        for column, more in self.problems[1:]:
            message = Message(
                "%(first)s Also, %(column)s: %(more)s", first=message, column=column, more=more
            )
        return message


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 40 else f'"{text[:39]}…"'


class Conflict(Explained):
    """The request was made against something that has since changed."""
