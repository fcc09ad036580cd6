"""The helper process. A request names a method of the system's `Tree`, and gives its arguments."""

from typing import Any

from emgd import EmgdError
from emgd.models import serve
from emgd_controls.trees import open_tree
from emgd_controls.trees.base import NoAnswer, Tree


class Answers:
    def __init__(self) -> None:
        self._tree: Tree | None = None

    def __call__(self, request: tuple[Any, ...]) -> object:
        """None if the program is hung, and False if the desktop has no tree."""
        try:
            self._tree = self._tree or open_tree()
            return getattr(self._tree, request[0])(*request[1:])
        except NoAnswer:
            return None
        except EmgdError:
            return False
        except Exception:
            self._tree = None  # the bus may have been restarted
            raise


if __name__ == "__main__":
    serve(Answers())
