"""The labs' self-checks. They live here, so that a notebook does not give its answers away."""

from swaynet._errors import InputError, quote
from swaynet.labs._exercises import EXERCISES, NotYet

__all__ = ["check"]


def check(exercise: str, answer: object) -> None:
    """Print "Right.", or raise an AssertionError that says what it got and gives a hint.

    `exercise` is the lab's number and the exercise's, as in "1.2".
    """
    if exercise not in EXERCISES:
        raise InputError(f"There is no exercise {quote(exercise)}.")
    if answer is None or (isinstance(answer, list | dict) and not answer):
        print("There is no answer yet.")
        return
    try:
        EXERCISES[exercise](answer)
    except NotYet as verdict:
        raise AssertionError(str(verdict)) from None
    print("Right.")
