"""A run as a page that plays without a server, or as a GIF. The app draws with the same views."""

from swaynet.replay._recording import Recording, record

__all__ = ["Recording", "record"]
