"""Message banking: recordings of a person's own voice, which are played in place of the same words.

They may be irreplaceable, so none is ever changed or deleted. Each is an ordinary sound file named by its
words, as other communication aids take them: there is no index to lose.
"""

import filecmp
import io
import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import BaseModel

from emgd.audio.wav import Audio
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.system.files import write_atomically
from emgd.system.person import Person
from emgd.system.stored import Stored
from emgd.system.text import open_binary

KINDS = (".wav", ".flac", ".mp3", ".ogg", ".opus", ".aif", ".aiff")
LONGEST_S = 600
LARGEST = 200_000_000
LONGEST_WORDS = 200
"""Bytes, since the words are a file's name."""
MOST_FILES = 20_000
"""In a folder to import."""

_UNREADABLE_KINDS = (".m4a", ".aac", ".wma", ".amr", ".caf", ".3gp", ".mp4", ".webm", ".zip")
_REMOVED = "removed"
_MARK = "bank.json"
_TAKE = re.compile(r" \((\d{1,6})\)$")
_NUMBERING = re.compile(r"^(0\d+[ ._-]+|\d+(_| - |\. ))(?=\D)")
_DEVICES = re.compile(
    r"(con|prn|aux|nul|com\d|lpt\d)(?=\s*(\.|$))", re.IGNORECASE
)  # no file's name on Windows
_LEAD_S, _MOST_GAIN = 0.15, 8.0


class _Mark(BaseModel):
    version: Literal[1] = 1
    backed_up: list[str] = []


@dataclass(frozen=True)
class Recording:
    path: Path
    words: str
    take: int

    def seconds(self) -> float:
        return _duration(self.path)

    def samples(self) -> Iterator[Audio]:
        """As loud as a voice, and without the silence before it. The file stays as it was."""
        import soundfile

        with self.path.open("rb") as file:
            channels, rate = soundfile.read(file, dtype="float32", always_2d=True)
        sound = channels.mean(axis=1)
        peak = float(abs(sound).max())
        start = max(int(np.argmax(abs(sound) > peak / 30)) - round(_LEAD_S * rate), 0)
        yield Audio((sound[start:] * (30000 / max(peak, 1 / _MOST_GAIN))).astype(np.int16), rate)


@dataclass
class Imported:
    added: list[Recording] = field(default_factory=list)
    known: int = 0
    """How many were in the bank already."""
    refused: list[EmgdError] = field(default_factory=list)


class MessageBank:
    """A person's recordings. What changes them is for the editor alone."""

    def __init__(self, person: Person) -> None:
        self.folder = person.folder("message-bank")
        self._stored = Stored(_Mark, self.folder / _MARK)

    def recordings(self) -> list[Recording]:
        """By their words, and the newest take of each last."""
        found = (_recording(self.folder / name) for name in _names_in(self.folder))
        return sorted(found, key=lambda each: (_key(each.words), each.take))

    def listed(self) -> list[tuple[Recording, bool]]:
        """`recordings`, each with whether it is the take that plays."""
        recordings = self.recordings()
        newest = {(_key(each.words), _asks(each.words)): each for each in recordings}
        return [(each, newest[_key(each.words), _asks(each.words)] is each) for each in recordings]

    def find(self, text: str) -> Recording | None:
        """The newest take of these words, whatever their case and punctuation. A question prefers a question."""
        takes = self._takes(text)
        return max(takes, key=lambda each: (_asks(each.words) == _asks(text), each.take), default=None)

    def add(self, words: str, sound: Audio) -> Recording:
        import soundfile

        soundfile.write(content := io.BytesIO(), sound.samples, sound.rate, "PCM_16", format="WAV")
        self._create()
        write_atomically(path := self._free_path(words, ".wav", self._takes(words)), content.getvalue())
        return _recording(path)

    def import_folder(self, folder: Path) -> Imported:
        """Copy each sound file in it, byte for byte. A file that cannot be used does not stop the others."""
        sources = sorted(map(_recording, _sound_files(folder)), key=lambda each: (each.take, each.path))
        self._create()
        result = Imported()
        by_key = {key: list(takes) for key, takes in _by_key(self.folder, _names_in(self.folder)).items()}
        for source in sources:
            # Another aid's export may be numbered. A backup of ours is not, and its numbers are words.
            ours = source.path.with_name(_MARK).exists()
            words = source.words if ours else _recording(source.path, _NUMBERING).words
            try:
                _duration(source.path)
                takes = by_key.setdefault(_key(words), [])
                if any(filecmp.cmp(source.path, each.path, shallow=False) for each in takes):
                    result.known += 1
                else:
                    path = self._free_path(words, source.path.suffix.lower(), takes)
                    write_atomically(path, source.path.read_bytes())
                    takes.append(_recording(path))
                    result.added.append(takes[-1])
            except EmgdError as error:
                result.refused.append(error if error.place else error.at(source.path))
            except OSError as error:
                result.refused.append(EmgdError(describe(error)))
        return result

    def rename(self, recording: Recording, words: str) -> Recording:
        """Give it other words. With the same ones, it becomes the newest take and so the one that plays."""
        self._mark()
        path = self._free_path(words, recording.path.suffix, self._takes(words))
        return _recording(recording.path.rename(path))

    def remove(self, recording: Recording) -> Path:
        """It only moves to the folder of removed ones, whose path this gives."""
        self._mark()
        (removed := self.folder / _REMOVED).mkdir(exist_ok=True)
        stem, suffix = _TAKE.sub("", recording.path.stem), recording.path.suffix
        paths = (removed / f"{stem} ({number}){suffix}" for number in count(1))
        recording.path.rename(next(path for path in paths if not path.exists()))
        return removed

    def back_up(self, into: Path) -> Path:
        """Copy all of it to a new folder within `into`, and check the copy. Importing that folder restores it."""
        self._mark()
        identities = [_identity(self.folder / name) for name in _names_in(self.folder)]
        if into.resolve().is_relative_to(self.folder.resolve()):
            raise EmgdError(
                _("a backup cannot be inside the bank"), remedy=_("choose another disk"), place=into
            )
        stem = _("Voice recordings {date}", date=f"{datetime.now():%Y-%m-%d}")
        folders = (into / (f"{stem} ({number})" if number > 1 else stem) for number in count(1))
        backup = next(folder for folder in folders if not folder.exists())
        # Half a backup must not be taken for a whole one, even after a power cut.
        draft = Path(tempfile.mkdtemp(prefix=_("incomplete") + " ", dir=into))
        try:
            for path in sorted(self.folder.rglob("*")):
                if path.is_file() and path.suffix != ".lock":
                    copy, content = draft / path.relative_to(self.folder), path.read_bytes()
                    write_atomically(copy, content)
                    if copy.read_bytes() != content:
                        raise EmgdError(_("the copy is faulty"), remedy=_("choose another disk"), place=copy)
            draft.rename(backup)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        self._stored.change(lambda mark: setattr(mark, "backed_up", identities))
        return backup

    def without_backup(self) -> int:
        """How many recordings are newer than the last backup."""
        backed_up = set(self._mark().backed_up)
        return sum(_identity(self.folder / name) not in backed_up for name in _names_in(self.folder))

    def _mark(self) -> _Mark:
        """It holds the format's version, so reading it refuses a change to a newer emgd's bank."""
        return self._stored.read()

    def _create(self) -> None:
        mark = self._mark()
        if not (self.folder / _MARK).exists():
            write_atomically(self.folder / _MARK, mark.model_dump_json())

    def _takes(self, words: str) -> list[Recording]:
        return _by_key(self.folder, _names_in(self.folder)).get(_key(words), [])

    def _free_path(self, words: str, suffix: str, takes: list[Recording]) -> Path:
        stem = file_stem(words)
        numbers = count(max((each.take for each in takes), default=0) + 1)
        names = (f"{stem} ({number})" if number > 1 or _TAKE.search(stem) else stem for number in numbers)
        return next(path for name in names if not (path := self.folder / f"{name}{suffix}").exists())


def file_stem(words: str) -> str:
    """The words as a name that every system allows. It refuses those that cannot have a recording."""
    plain = re.sub(r'[\x00-\x1f<>:"/\\|*_]', " ", unicodedata.normalize("NFC", words)).replace("?", "？")
    stem = " ".join(plain.split()).strip(". ")
    if not _key(stem):
        raise EmgdError(_("a recording needs its words"), remedy=_("write what it says"))
    if len(stem.encode(errors="replace")) > LONGEST_WORDS:
        raise EmgdError(_("these words are too long to name a recording"), remedy=_("give it a short title"))
    return f"_{stem}" if _DEVICES.match(stem) else stem


def _names_in(folder: Path) -> tuple[str, ...]:
    with suppress(OSError), os.scandir(folder) as entries:
        return tuple(
            each.name for each in entries if each.name[0] != "." and each.name.lower().endswith(KINDS)
        )
    return ()


def _recording(path: Path, prefix: re.Pattern[str] | None = None) -> Recording:
    take, stem = _TAKE.search(path.stem), _TAKE.sub("", prefix.sub("", path.stem) if prefix else path.stem)
    words = " ".join(unicodedata.normalize("NFC", stem).replace("_", " ").replace("？", "?").split())
    return Recording(path, words, int(take[1]) if take else 1)


def _key(text: str) -> str:
    """Apostrophes are dropped, since files' names often lack them. Other signs part words, as spaces do."""
    folded = re.sub("['’`]", "", unicodedata.normalize("NFKC", text).casefold())
    words = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in folded).split()
    return re.sub("(?<=[\u3040-\u9fff]) | (?=[\u3040-\u9fff])", "", " ".join(words))


def _asks(text: str) -> bool:
    return text.rstrip().endswith(("?", "？"))


@lru_cache(1)
def _by_key(folder: Path, names: tuple[str, ...]) -> dict[str, list[Recording]]:
    takes: dict[str, list[Recording]] = {}
    for name in names:
        key, recording = _keyed(folder, name)
        if key:
            takes.setdefault(key, []).append(recording)
    return takes


@lru_cache(MOST_FILES)
def _keyed(folder: Path, name: str) -> tuple[str, Recording]:
    return _key((recording := _recording(folder / name)).words), recording


def _identity(path: Path) -> str:
    """With its size, since a new recording may take a removed one's name."""
    return f"{path.name}/{path.stat().st_size}"


def _duration(path: Path) -> float:
    import soundfile

    with open_binary(path) as file:
        try:
            about = soundfile.info(file)
        except RuntimeError:
            raise EmgdError(
                _("this kind of sound cannot be read"), remedy=_("save it as WAV"), place=path
            ) from None
    if not about.frames:
        raise EmgdError(_("it holds no sound"), remedy=_("copy it again"), place=path)
    if about.duration > LONGEST_S or path.stat().st_size > LARGEST:
        cause = _("it is over {minutes} minutes or {size} MB", minutes=LONGEST_S // 60, size=LARGEST // 10**6)
        raise EmgdError(cause, remedy=_("cut it into phrases"), place=path)
    return float(about.duration)


def _sound_files(folder: Path) -> list[Path]:
    found, seen = [], 0
    for parent, folders, names in os.walk(folder):
        skipped = _REMOVED if _MARK in names else None
        folders[:] = [name for name in folders if name[0] != "." and name not in (skipped, "__MACOSX")]
        if (seen := seen + len(names) + len(folders)) > MOST_FILES:
            cause = _("it holds over {most:,} files", most=MOST_FILES)
            raise EmgdError(cause, remedy=_("choose the folder of the recordings themselves"), place=folder)
        sounds = (
            name for name in names if name[0] != "." and name.lower().endswith(KINDS + _UNREADABLE_KINDS)
        )
        found += [Path(parent, name) for name in sounds]
    if not found:
        remedy = _("choose a folder of WAV, MP3, FLAC or Ogg files, each named by its words")
        raise EmgdError(_("there is no sound file here"), remedy=remedy, place=folder)
    return found


def recorded_phrases(person: Person) -> tuple[str, ...]:
    """The words of each phrase that this person has recorded, for a keyboard to offer. It answers at once."""
    folder = MessageBank(person).folder
    return _phrases(folder, _names_in(folder))


@lru_cache(1)
def _phrases(folder: Path, names: tuple[str, ...]) -> tuple[str, ...]:
    takes = (
        take
        for __, takes in sorted(_by_key(folder, names).items())
        for take in sorted(takes, key=lambda each: each.take)
    )
    return tuple({(_key(each.words), _asks(each.words)): each.words for each in takes}.values())
