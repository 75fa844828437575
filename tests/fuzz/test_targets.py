from itertools import islice

import pytest

from tests.fuzz import driver


@pytest.mark.parametrize("name", driver.TARGETS)
@pytest.mark.parametrize("count", [50, pytest.param(500, marks=pytest.mark.slow)])
def test_a_short_seeded_run(name, count, tmp_path):
    for data in islice(driver.inputs(name, seed=0), count):
        driver.try_input(name, data, tmp_path / "input")
