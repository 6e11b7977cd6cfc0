"""Looking up what a class defines."""

MISSING = object()


def definition(cls: type, name: str, after: type | None = None) -> tuple[type | None, object]:
    """The class that defines a name, from `after` on as super() would look, and what it is."""
    for base in cls.__mro__[cls.__mro__.index(after) + 1 :] if after else cls.__mro__:
        if name in base.__dict__:
            return base, base.__dict__[name]
    return None, MISSING
