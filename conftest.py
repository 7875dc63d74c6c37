"""The options of a test run: whether external data are required, and how kernels start."""

import gc
import os
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from epilib.papers.datasets import registry
from epilib.site.chapters import find_chapters
from tests.warm_kernels import forking

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


def pytest_addoption(parser):
    parser.addoption(
        "--require-data", action="store_true", help="fail if an external set is absent"
    )
    parser.addoption(
        "--warm-kernels", action="store_true", help="on Linux, fork kernels to spare their imports"
    )


def pytest_configure(config):
    gc.set_threshold(50_000)  # by default the collector keeps walking the imported libraries
    config.addinivalue_line("markers", "warm_kernel: the test does not depend on how kernels start")
    if config.getoption("--require-data"):
        absent = [entry.file for entry in registry().values() if not entry.is_present()]
        if absent:
            raise pytest.UsageError(f"External data are required, but absent: {', '.join(absent)}")


def reason(files):
    return f"external data absent ({', '.join(files)}): run `epilib data download`"


def pytest_collection_modifyitems(items):
    absent = {c.stored: c.absent_data() for c in find_chapters(Path(__file__).parent)}
    for item in items:
        if files := absent.get(item.path):
            item.add_marker(pytest.mark.skip(reason=reason(files)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    allowed = item.config.getoption("--warm-kernels") and sys.platform == "linux"
    suited = item.path.suffix == ".ipynb" or item.get_closest_marker("warm_kernel")
    with forking() if allowed and suited else nullcontext():
        return (yield)


@pytest.fixture
def external_file():
    """Give the path of an external set by name, or skip the test with the reason."""

    def find(name):
        entry = registry()[name]
        if not entry.is_present():
            pytest.skip(reason([entry.file]))
        return entry.path

    return find
