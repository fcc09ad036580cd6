"""Which outputs must let go when a source, or an output that drives others, fails."""

from collections import defaultdict


class Dependents:
    def __init__(self) -> None:
        self._acted_on: dict[str, set[str]] = defaultdict(set)
        self._sent_to: dict[str, set[str]] = defaultdict(set)
        self._steering: set[str] = set()

    def acted(self, source: str, output: str) -> None:
        self._acted_on[source].add(output)

    def sent(self, sender: str, output: str) -> None:
        self._sent_to[sender].add(output)

    def steered(self, level: str) -> None:
        self._steering.add(level)

    def lose_source(self, source: str) -> set[str]:
        return self._acted_on.pop(source, set())

    def lose_sender(self, sender: str) -> set[str]:
        return self._sent_to.pop(sender, set())

    def lose_level(self, level: str) -> bool:
        """Whether it was steering until now."""
        was = level in self._steering
        self._steering.discard(level)
        return was

    def onward(self, outputs: set[str]) -> set[str]:
        """These outputs, and all that they have driven, at any remove."""
        while more := {driven for output in outputs for driven in self._sent_to[output]} - outputs:
            outputs = outputs | more
        return outputs

    def all_released(self) -> None:
        self._acted_on.clear()
        self._steering.clear()
