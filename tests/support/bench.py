# SPDX-License-Identifier: MIT
"""The lines that benchmarks print. bench.h has the same for C."""

_missed = False


def report(met: bool, work: str, target: str, measured: str) -> None:
    """Prints "ok" or "MISS", the work, its target, and what was measured beside its baseline."""
    global _missed
    _missed |= not met
    print(f"{'ok' if met else 'MISS':<4}  {work} (target: {target})\n      {measured}", flush=True)


def status() -> int:
    """The exit status: a failure if any target was missed."""
    return int(_missed)
