from itertools import islice

import pytest

from tests.fuzz import driver


@pytest.mark.parametrize("name", driver.TARGETS)
def test_a_short_seeded_run(name, tmp_path):
    for data in islice(driver.inputs(name, seed=0), 100):
        driver.try_input(name, data, tmp_path / "input")
