"""Reading and writing networks and opinions. Private: use `OpinionModel`'s arguments."""
