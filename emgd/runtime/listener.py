"""Whatever watches the engine from within its process."""

from typing import Any

from emgd.errors import EmgdError
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.dispatcher import DispatchListener


class Listener(DispatchListener):
    """Told of what happens, in the engine's thread. It must not wait."""

    def on_tick(self, elapsed_s: float) -> None: ...
    def on_block(self, device: str, block: Block) -> None: ...
    def on_notice(self, text: str) -> None: ...
    def on_publish(self, topic: str, state: dict[str, Any]) -> None: ...
    def on_count(self, name: str) -> None: ...
    def on_misfit(self, error: EmgdError) -> None:
        """The profile does not suit the signal that a device turned out to have."""
