"""The reference reads "text: text" on a property's first line as a type, and garbles it."""

import inspect
from functools import cached_property

import pytest

from epilib import Free, Model, Steps, Triangular
from epilib.fitting import Fit


@pytest.mark.parametrize("owner", [Model, Steps, Triangular, Free, Fit])
def test_no_property_has_a_colon_on_its_first_line(owner):
    for name, member in inspect.getmembers(owner):
        if isinstance(member, property | cached_property) and not name.startswith("_"):
            assert ": " not in member.__doc__.splitlines()[0], name
