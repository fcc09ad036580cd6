"""Whichever thread does the engine's work, it is done in order and never two at once."""

import threading

import pytest

from emgd.runtime.inbox import Inbox
from tests.support.witness import wait_until


def serve(inbox, until):
    while not until():
        if work := inbox.take(0.01):
            work()


def test_nothing_is_seized_before_the_owner_waits():
    inbox, done = Inbox(), []
    inbox.seize(done.append, 1)
    assert not done
    serve(inbox, lambda: done)


def test_each_thread_s_work_is_done_in_order_and_alone():
    inbox, done, alone = Inbox(), {"a": [], "b": []}, threading.Lock()

    def work(name, number):
        assert alone.acquire(blocking=False)
        threading.Event().wait(1e-5)  # so that the others get to run
        done[name].append(number)
        alone.release()

    def send(name):
        for number in range(200):
            (inbox.seize if number % 7 else inbox.post)(work, name, number)
            threading.Event().wait(2e-4)

    for name in done:
        threading.Thread(target=send, args=[name]).start()
    serve(inbox, lambda: sum(map(len, done.values())) == 400)
    assert done == {"a": list(range(200)), "b": list(range(200))}


def test_an_idle_owner_is_not_woken_but_gets_the_blame():
    inbox, doers = Inbox(), []

    def work():
        doers.append(threading.current_thread())
        raise KeyError

    def send():
        wait_until(lambda: not inbox._turn.locked())
        inbox.seize(work)

    (sender := threading.Thread(target=send)).start()
    blame = inbox.take(20)
    assert doers == [sender]
    with pytest.raises(KeyError):
        blame()
