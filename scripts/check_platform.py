"""Stops a set-up that would make pip build libraries from source. It must run on any Python 3."""

import platform
import sys

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
MACHINES = {
    ("Linux", "x86_64"): "Linux on x86-64",
    ("Linux", "aarch64"): "Linux on ARM64",
    ("Darwin", "arm64"): "macOS on Apple silicon",
    ("Windows", "AMD64"): "Windows on x86-64",
}


def obstacle(python: str, system: str, machine: str) -> str:
    """Why `requirements.txt` has no wheels for this, if it has none."""
    if python not in PYTHONS:
        return (
            f"facloc needs Python {PYTHONS[0]} to {PYTHONS[-1]}, and this is {python}. "
            f"Name another one: make run PYTHON=python{PYTHONS[-1]}"
        )
    if (system, machine) not in MACHINES:
        return f"facloc's libraries are not built for {system} on {machine}, only for {', '.join(MACHINES.values())}."
    return ""


if __name__ == "__main__":
    sys.exit(obstacle(".".join(platform.python_version_tuple()[:2]), platform.system(), platform.machine()) or None)
