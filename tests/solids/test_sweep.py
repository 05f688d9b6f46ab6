import pytest

from scripts.sweep_gears import outcome


@pytest.mark.parametrize("seed", range(30))
def test_a_random_gear_is_valid_or_truly_impossible(seed):
    assert outcome(seed).startswith(("valid", "refused"))
