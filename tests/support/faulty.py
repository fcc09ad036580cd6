"""Making a plugin with one fault from a sound one, for the conformance checks to find."""

import re

import pytest

import emgd
from emgd import action, setting
from emgd.testing import fake_emg

CLIP = fake_emg(2, [(0.5, 1)], rate=200)


def but(sound, **faults):
    return type("Faulty", (sound,), {"__doc__": "It has one fault."} | faults)


def fails(words):
    return pytest.raises(AssertionError, match=re.escape(words))


def cases(table):
    return pytest.mark.parametrize(("words", "faults"), table, ids=[words for words, _ in table])


def settings_with(**fields):
    annotations = dict.fromkeys(fields, object) | {key: v for key, v in fields.items() if isinstance(v, type)}
    fields = {key: setting(v(), "A table.") if isinstance(v, type) else v for key, v in fields.items()}
    return type("Settings", (emgd.Settings,), {"__annotations__": annotations, **fields})


def throw(error):
    raise error


def documented(method, **manner):
    method.__doc__ = "Do it."
    return action(**manner)(method)
