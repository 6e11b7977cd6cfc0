"""Arrays and compiled loops. Private to swaynet, and free of Mesa."""
