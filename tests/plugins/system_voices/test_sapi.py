"""Wine has no SAPI voice, so a stand-in for comtypes has two. The helper process is the real one."""

import json
import subprocess
from contextlib import closing

import pytest

from emgd import EmgdError
from emgd.audio import Utterance
from emgd_system_voices.voices import Sapi

STAND_IN = """
import os
from types import SimpleNamespace as Thing

def token(name, language):
    return Thing(name=name, GetAttribute={"Name": name, "Language": language}.__getitem__)

TOKENS = [token("Zira", "409;9"), token("Haruka", "411")]

class Speaker:
    Voice, AudioOutputStream = TOKENS[0], None

    def GetVoices(self):
        return Thing(Count=len(TOKENS), Item=TOKENS.__getitem__)

    def Speak(self, text, flags):
        if "crash" in text:
            os._exit(1)
        said = f"{self.Voice.name} {self.Rate} {text.strip()}".ljust(80)[:40].encode("utf-16-le")
        if self.AudioOutputStream:
            self.AudioOutputStream.GetData = lambda: tuple(said)
        else:
            os.write(1, said)

def CreateObject(name):
    return Speaker() if name == "SAPI.SpVoice" else Thing(Format=Thing())
"""


@pytest.fixture
def sapi(tmp_path, monkeypatch):
    (package := tmp_path / "comtypes").mkdir()
    (package / "__init__.py").touch()
    (package / "client.py").write_text(STAND_IN)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Sapi()) as voice:
        yield voice


def said(voice, *arguments, **more):
    [block] = voice.synthesize(Utterance(*arguments, **more))
    return block.samples.tobytes().decode("utf-16-le").strip()


def test_one_process_speaks_in_the_chosen_voice_or_one_of_the_language_and_outlives_a_crash(sapi):
    assert [(each.name, each.language) for each in sapi.names()] == [("Zira", "en"), ("Haruka", "ja")]
    assert said(sapi, "はい", 175, language="ja") == "Haruka 0 はい"
    assert said(sapi, "Yes", 350) == "Zira 10 Yes"
    assert said(sapi, "Yes", 175, "Haruka") == "Haruka 0 Yes"
    for failing in (Utterance("Yes", voice="Nobody"), Utterance("Ja", language="de"), Utterance("crash")):
        with pytest.raises(EmgdError):
            list(sapi.synthesize(failing))
    assert said(sapi, "No", 175) == "Zira 0 No"


def test_it_can_speak_by_itself_with_the_text_in_no_command(sapi):
    program = sapi.program(Utterance("はい", 175, language="ja"))
    assert "はい" not in json.dumps(program.command, ensure_ascii=False)
    spoken = subprocess.run(program.command, input=program.input.encode(), capture_output=True, check=True)
    assert spoken.stdout.decode("utf-16-le").strip() == "Haruka 0 はい"
