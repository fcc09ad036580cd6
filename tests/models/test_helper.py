import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from emgd import EmgdError
from emgd.models import Helper


@pytest.fixture
def helper(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    with closing(Helper("tests.support.echo_helper")) as helper:
        yield helper


def gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_each_thread_gets_its_own_answer_from_one_process(helper):
    requests = [bytes([n]) * 200_000 for n in range(8)]
    with ThreadPoolExecutor(4) as pool:
        pids, answers = zip(*pool.map(lambda each: helper.ask(each, 30), requests), strict=True)
    assert list(answers) == requests and len(set(pids)) == 1
    helper.close()
    assert gone(pids[0])
    with pytest.raises(EmgdError):
        helper.ask("more", 30)


@pytest.mark.parametrize(("fault", "seconds"), [("hang", 0.05), ("die", 30)])
def test_a_late_or_dead_process_is_replaced(helper, fault, seconds):
    first, _ = helper.ask("", 30)
    with pytest.raises(EmgdError, match="did not answer"):
        helper.ask(fault, seconds)
    assert gone(first) and helper.ask("again", 30)[1] == "again"


def test_an_error_names_its_kind_and_never_the_text(helper):
    first, _ = helper.ask("", 30)
    with pytest.raises(EmgdError, match="ValueError") as error:
        helper.ask("secret", 30)
    assert "secret" not in str(error.value) and helper.ask("", 30)[0] == first
