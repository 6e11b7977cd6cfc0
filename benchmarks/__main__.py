"""python -m benchmarks [NAME...]"""

import importlib
import platform
import sys

DEFAULT = [
    "releases",
    "engine",
    "rules",
    "numpy_rules",
    "societies",
    "meetings",
    "listeners",
    "classics",
    "foresight",
    "campaigns",
    "scaling",
    "sweeps",
    "files",
    "app",
]
SLOW = ["leap_bias", "hub_bias", "reference"]

if __name__ == "__main__":
    names = sys.argv[1:] or DEFAULT
    if unknown := set(names) - {*DEFAULT, *SLOW}:
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(DEFAULT + SLOW)}.")
    print(f"Python {platform.python_version()} on {platform.platform()}")
    for name in names:
        print(f"\n## {name}", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()
