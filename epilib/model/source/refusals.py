"""Several places that cannot be read make one refusal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from epilib.errors import ModelError
from epilib.model.source.document import fail

MOST_LISTED = 20


class Refusals:
    """Gathers the refusals inside a `with` block, and raises them together at its end, by line."""

    def __init__(self, most: int = MOST_LISTED) -> None:
        self.most = most
        self.messages: list[str] = []

    def __bool__(self) -> bool:
        return bool(self.messages)

    def __enter__(self) -> Refusals:
        return self

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        if isinstance(error, ModelError):
            self._keep(error)
        elif error is not None:
            return
        if self.messages:
            listed = sorted(self.messages, key=_line)
            if len(listed) >= self.most:
                listed.append(f"The reading stopped after these {len(listed)} places.")
            raise ModelError("\n".join(listed)) from None

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Keep a refusal from this block, and go on after it."""
        try:
            yield
        except ModelError as error:
            if len(self.messages) + 1 >= self.most:
                raise
            self._keep(error)

    def add(self, place: object, cause: str) -> None:
        with self.noted():
            fail(place, cause)

    def stop(self) -> None:
        """End the reading here, if anything has been refused."""
        if self.messages:
            raise ModelError(self.messages[0])

    def _keep(self, error: ModelError) -> None:
        if str(error) not in self.messages:
            self.messages.append(str(error))


#: For text that is refused at its first fault. It keeps nothing, and so can be shared.
AT_ONCE = Refusals(most=1)


def _line(message: str) -> float:
    found = re.match(r"line (\d+)", message)
    return int(found[1]) if found else float("inf")
