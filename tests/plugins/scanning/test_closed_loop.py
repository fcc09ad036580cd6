import pytest

from tests.support.closed_loop import TEXT, Muscle, trial
from tests.support.shared import needs_data
from tests.support.sites import recordings


def real():
    return Muscle.recorded(next(recordings("burst_thumb1")))


@pytest.mark.parametrize("muscle", [pytest.param(real, marks=needs_data), Muscle.simulated])
def test_the_papers_115_kana_arrive_exactly(muscle, make):
    result = trial(make(layout="kana", step=0.8), muscle(), reaction_s=0.37, spread_s=0.11)
    assert len(TEXT) == 115
    assert result.typed == TEXT
    assert result.corrections <= 2  # the paper's 1.7%
    assert 0 < result.iemg_share < 0.5


def test_a_hurried_user_makes_mistakes_and_mends_them(make):
    text = TEXT[:15]
    result = trial(
        make(layout="kana", step=0.5), Muscle.simulated(), reaction_s=0.4, spread_s=0.11, text=text
    )
    assert result.corrections + result.wrong_groups > 0
    assert result.typed == text
