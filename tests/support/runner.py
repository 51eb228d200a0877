# SPDX-License-Identifier: MIT
"""Runs every test file, several at a time, and ends with one line of totals.

cmocka suites run as built and again under the sanitizers. Command-line and live tests run the
sanitized program.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from tests.support.product import ROOT

SECONDS_A_FILE = 600
ENVIRONMENT = os.environ | {
    "RACKTREE": os.environ.get("RACKTREE", str(ROOT / "build/sanitize/racktree")),
    "CMOCKA_MESSAGE_OUTPUT": "TAP",
    # Not 1 or 2, which tests of refusals expect.
    "ASAN_OPTIONS": "exitcode=86",
    "UBSAN_OPTIONS": "exitcode=86:print_stacktrace=1",
    # Idle threads would spin on cores that other tests need.
    "OMP_WAIT_POLICY": "passive",
    "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin",
}


@dataclass
class Outcome:
    name: str
    output: str
    status: int
    seconds: float
    passed: int = 0
    failed: int = 0
    skips: list[str] = field(default_factory=list)


def execute(name: str, *command: str) -> Outcome:
    began = time.monotonic()
    # A file, not a pipe, which a stray child could hold open for ever.
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        status = subprocess.call(
            ["timeout", "--verbose", str(SECONDS_A_FILE), *command],
            cwd=ROOT, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
        )
        log.seek(0)
        return Outcome(name, log.read(), status, time.monotonic() - began)


def run_cmocka(program: str) -> Outcome:
    outcome = execute(program, f"./{program}")
    for line in outcome.output.splitlines():
        if line.startswith(("ok ", "not ok ")) and "# SKIP" in line:
            outcome.skips.append(line)
        else:
            outcome.passed += line.startswith("ok ")
            outcome.failed += line.startswith("not ok ")
    return outcome


def run_pytest(source: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.xml")
        outcome = execute(source, sys.executable, "-m", "pytest", "-q", f"--junitxml={results}", source)
        cases = ElementTree.parse(results).findall(".//testcase") if results.exists() else []
    for case in cases:
        skip = case.find("skipped")
        if skip is not None:
            outcome.skips.append(skip.get("message", ""))
        elif case.find("failure") is not None or case.find("error") is not None:
            outcome.failed += 1
        else:
            outcome.passed += 1
    return outcome


def run_file(path: str) -> Outcome:
    outcome = run_pytest(path) if path.endswith(".py") else run_cmocka(path)
    # A crash, a leak at exit or a file without tests fails even if no single test did.
    if outcome.failed == 0 and (outcome.status != 0 or not (outcome.passed or outcome.skips)):
        outcome.failed = 1
    return outcome


def find_tests() -> list[str]:
    """The live tests first: they take longest."""
    scripts = [str(path.relative_to(ROOT)) for path in ROOT.glob("tests/**/test_*.py")]
    suites = [path.relative_to(ROOT).with_suffix("") for path in ROOT.glob("tests/**/test_*.c")]
    programs = [f"{build}/{suite}" for build in ("build/sanitize", "build") for suite in sorted(suites)]
    return sorted(scripts, key=lambda path: ("/live/" not in path, path)) + programs


def show(outcome: Outcome) -> None:
    verdict = "FAIL" if outcome.failed else "ok"
    print(f"{verdict:<4}  {outcome.name}: {outcome.passed} passed in {outcome.seconds:.1f} s")
    for reason in sorted(set(outcome.skips)):
        print(f"      {outcome.skips.count(reason)} skipped: {reason}")
    if outcome.failed:
        print(outcome.output)
    sys.stdout.flush()


def main(words: list[str]) -> int:
    paths = [path for path in find_tests() if not words or any(word in path for word in words)]
    outcomes = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0)) + 1) as pool:
        for future in as_completed([pool.submit(run_file, path) for path in paths]):
            outcomes.append(future.result())
            show(outcomes[-1])
    passed = sum(outcome.passed for outcome in outcomes)
    failed = sum(outcome.failed for outcome in outcomes)
    print(f"{passed} passed, {failed} failed, {sum(len(o.skips) for o in outcomes)} skipped")
    return int(failed > 0 or not outcomes)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
