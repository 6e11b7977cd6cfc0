"""Telling the user's classes from ours."""

# These bring their classes as any user does.
_AS_USERS = ("swaynet.classics.", "swaynet.experiments.")


def is_ours(cls: object) -> bool:
    """Mesa's count as ours. None, which stands for no class, does not."""
    home = "" if cls is None else f"{cls.__module__}."
    return home.startswith(("swaynet.", "mesa.")) and not home.startswith(_AS_USERS)
