"""`python -m swaynet`, which is the same as the command `swaynet`."""

from swaynet.cli import main

if __name__ == "__main__":
    main()
