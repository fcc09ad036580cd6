"""What the keyboard remembers across a restart: the user's controls, and their unfinished message."""

from collections.abc import Callable

from emgd import Context, EmgdError
from emgd.writing import Privacy
from emgd_scanning.preferences import PreferenceFile, Preferences, of_profile
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.state import State


class Memory:
    """It never raises: a fault goes to `report`. In practice it remembers nothing."""

    def __init__(
        self, settings: ScanningSettings, context: Context, report: Callable[[EmgdError], None]
    ) -> None:
        self._report, self._saved, self._draft = report, of_profile(settings), ""
        folder = context.person.folder("scanning")
        self._file = None if settings.practice else PreferenceFile(folder, context.name, settings)

    def preferences(self) -> Preferences:
        try:
            self._saved = self._file.load() if self._file else self._saved
        except EmgdError as error:
            self._report(error)
        preferences = self._saved.model_copy()
        if preferences.private and Privacy().set(True):
            preferences.private = False
        return preferences

    def restore(self, state: State) -> None:
        with state.guarded():
            for phrase in state.preferences.phrases:
                state.bank.add(phrase)
            state.preferences.phrases = []
        with state.guarded():
            self._draft = state.waiting = state.said.draft
            if not state.spoken.private:
                state.spoken.load(self._draft)

    def save(self, state: State) -> None:
        """Whatever has changed. A change that is on trial is left out, so that a restart takes it back."""
        if self._file and not state.trial and state.preferences != self._saved:
            self._saved = state.preferences.model_copy()
            with state.guarded():
                self._file.save(self._saved)
        if (draft := state.waiting if state.spoken.private else state.spoken.text) != self._draft:
            self._draft = draft
            with state.guarded():
                state.said.keep_draft(draft)
