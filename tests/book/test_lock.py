"""Every way of installing from a checkout keeps to the tested versions in requirements.lock."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PLACES = ["README.md", "CONTRIBUTING.md", "Makefile", ".binder/*", ".ci/*", ".github/**/*.yml"]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_each_install_of_the_checkout_uses_the_lock():
    unlocked, installing = [], set()
    for path in (path for place in [*PLACES, "chapters/*.md"] for path in ROOT.glob(place)):
        for arguments in re.findall(r"pip\s+install\s+([^`\n]*)", read(path)):
            of_checkout = re.search(r'(^|\s)"?\.(\[|\s|$)', arguments)
            # `make test-minimum` leaves the lock on purpose.
            if of_checkout and "$(OLDEST)" not in arguments:
                installing.add(path.name)
                if not re.search(r"-[cr] requirements\.lock", arguments):
                    unlocked.append((path.name, arguments))
    assert installing >= {"README.md", "Makefile", "postBuild", "index.md"}
    assert unlocked == []


def test_pip_can_take_the_lock_as_constraints():
    """It refuses a constraint that has extras, is editable or has no name."""
    for line in read("requirements.lock").splitlines():
        pin = Requirement(line)
        assert not pin.extras and [bound.operator for bound in pin.specifier] == ["=="], line


def test_the_lock_pins_each_dependency_within_its_declared_range():
    pins = [Requirement(line) for line in read("requirements.lock").splitlines()]
    for declared in tomllib.loads(read("pyproject.toml"))["project"]["dependencies"]:
        needed = Requirement(declared)
        versions = [b.version for pin in pins if pin.name == needed.name for b in pin.specifier]
        assert versions and all(version in needed.specifier for version in versions), declared


def test_ci_runs_every_test_target():
    targets = re.findall(r"(?m)^(lint|test[\w-]*):", read("Makefile"))
    assert "test-minimum" in targets
    assert set(targets) <= set(re.findall(r"(?m)^make (\S+)$", read(".ci/run")))
