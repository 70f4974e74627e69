"""Runs the named benchmarks, or all of them, and prints each result as a Markdown table."""

import platform
import sys
from importlib import import_module
from os import cpu_count

NAMES = (
    "commands",
    "options",
    "samplers",
    "hard_posteriors",
    "scaling",
    "reading",
    "memory",
    "coverage",
    "false_alarms",
    "logging_rate",
    "blind",
    "strength",
    "pooling",
    "known_answers",
    "next_test",
    "reliability",
    "fuzz",
)


def _cell(value: object) -> str:
    return str(value) if not isinstance(value, float) else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


if __name__ == "__main__":
    chosen = sys.argv[1:] or NAMES
    if strangers := set(chosen) - set(NAMES):
        sys.exit(f"unknown benchmark {', '.join(strangers)}; choose from {', '.join(NAMES)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {cpu_count()} cores")
    for name in chosen:
        module = import_module(f"benchmarks.{name}")
        print(f"\n## {name}\n\n{module.__doc__}\n", flush=True)
        for number, row in enumerate(module.measure()):
            if not number:
                print(f"| {' | '.join(row)} |\n|{'---|' * len(row)}")
            print(f"| {' | '.join(map(_cell, row.values()))} |", flush=True)
