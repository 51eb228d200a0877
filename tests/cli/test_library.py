# SPDX-License-Identifier: MIT
"""`make install`, and the documented example compiled against the installed library."""

import os
import re
import shutil
import subprocess

import pytest

from tests.support.product import ROOT

PAGE = (ROOT / "docs/library.md").read_text()
# A make that runs the tests must not pass its own settings on.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}


def run(*command, cwd=ROOT, **variables):
    environment = ENVIRONMENT | {name: str(value) for name, value in variables.items()}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def block(language, containing=""):
    (text,) = [found for found in re.findall(rf"```{language}\n(.*?)```", PAGE, re.S) if containing in found]
    return text


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_symlink() or path.is_file()}


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("make", "install-library", f"PREFIX={folder}")
    return folder


def run_example(prefix, folder, command):
    (folder / "example.c").write_text(block("c"))
    libraries = prefix / "lib"
    return run("sh", "-c", command, cwd=folder, PKG_CONFIG_PATH=libraries / "pkgconfig", LD_LIBRARY_PATH=libraries)


def test_the_example_prints_what_the_page_says(prefix, tmp_path):
    command = block("console", "example.c").replace("cc ", "cc -std=c11 -Wall -Wextra -Wpedantic -Werror ")
    assert run_example(prefix, tmp_path, command) == block("text")
    assert "[libracktree.so.0]" in run("readelf", "-d", tmp_path / "example")


def test_the_example_links_statically(prefix, tmp_path):
    command = block("console", "example.c").replace("cc ", "cc -static ").replace("--libs", "--libs --static")
    assert run_example(prefix, tmp_path, command) == block("text")


def test_the_header_serves_cplusplus(prefix):
    run("clang", "-x", "c++", "-fsyntax-only", "-Wall", "-Werror", prefix / "include/racktree.h")


def test_the_library_exports_its_api_and_nothing_else(prefix):
    headers = "".join(path.read_text() for path in (prefix / "include").rglob("*.h"))
    exported = run("nm", "-D", "--defined-only", "--format=just-symbols", prefix / "lib/libracktree.so")
    release_of = dict(symbol.split("@@") for symbol in exported.split() if not symbol.startswith("RACKTREE_"))
    assert set(release_of) == set(re.findall(r"^RT_API [^(]*?(\w+)\(", headers, re.M))
    assert (release_of["rt_build"], release_of["rt_version"]) == ("RACKTREE_0.1", "RACKTREE_0.2")


def test_the_python_example_prints_what_the_page_says(prefix):
    version = run(ROOT / "build/racktree", "--version").split()[1]
    printed = run("/usr/bin/python3", "-c", block("python"), LD_LIBRARY_PATH=prefix / "lib")
    assert printed == f"{version} 165.0\n"
    assert len(block("python").splitlines()) <= 10


@pytest.mark.skipif(not shutil.which("qemu-aarch64"), reason="needs qemu-user and a compiler for arm64")
def test_arm64_gives_the_same_trees():
    run("make", "build/tools/seeded_trees")
    run("make", "-j2", "WERROR=1", "CC=aarch64-linux-gnu-gcc", "BUILD=build/arm64", "library", "build/arm64/tools/seeded_trees")
    assert "AArch64" in run("readelf", "-h", *(ROOT / "build/arm64").glob("libracktree.so.*"))
    here = run("build/tools/seeded_trees")
    assert run("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "build/arm64/tools/seeded_trees") == here
    assert len(set(here.splitlines())) > 20


def test_the_library_needs_only_libc_and_openmp(prefix):
    needed = re.findall(r"NEEDED.*\[(.*?)\.so", run("readelf", "-d", prefix / "lib/libracktree.so"))
    assert "libc" in needed
    assert {name for name in needed if not name.startswith("ld-")} <= {"libc", "libm", "libgcc_s", "libgomp", "libomp"}


def test_install_stages_under_destdir_and_uninstall_removes_it_all(tmp_path):
    stage = tmp_path / "a stage"
    settings = f"DESTDIR={stage}", "PREFIX=/opt/racktree"
    run("make", "install", *settings)
    assert all(path.startswith("opt/racktree/") for path in files_under(stage))
    installed = stage / "opt/racktree"
    assert files_under(installed) >= {"include/racktree.h", "lib/libracktree.a", "lib/libracktree.so.0"}
    package = {"PKG_CONFIG_PATH": installed / "lib/pkgconfig"}
    assert run("pkg-config", "--libs", "racktree", **package).split() == ["-L/opt/racktree/lib", "-lracktree"]
    version = run("pkg-config", "--modversion", "racktree", **package).strip()
    assert version in run(installed / "bin/racktree", "--version")
    run("make", "uninstall", *settings)
    assert files_under(stage) == set()
