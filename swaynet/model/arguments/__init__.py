"""From what a user passes to checked values, and what is said of those that do not fit."""
