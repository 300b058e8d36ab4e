"""The Python side of each script in this folder."""

import io
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import anywidget
import traitlets as tr

from ...io.limits import MAX_BYTES, too_many_bytes

Save = Callable[[str, bytes], None]


def _script(name: str) -> str:
    return (files("roc_widgets.widgets.browser") / f"{name}.js").read_text(encoding="utf-8")


class Labeller(anywidget.AnyWidget):
    _esm = _script("labeller")


class Watch(anywidget.AnyWidget):
    """Answers the page, which greys its numbers for as long as it gets no answer."""

    _esm = _script("watch")

    def __init__(self, resend: Callable[[], list[str]]) -> None:
        """After a cut connection, `resend` sends every widget's state and gives their ids."""
        super().__init__()

        def answer(_: Any, message: dict[str, Any], __: Any) -> None:
            self.send({"view": message["view"], "resent": message["resend"] and resend()})

        self.on_msg(answer)


class AddressBar(anywidget.AnyWidget):
    """`query` is what follows the question mark in the page's address."""

    _esm = _script("address")
    query = tr.Unicode().tag(sync=True)

    def __init__(self, arrived: Callable[[str, str], None]) -> None:
        """`arrived` gets the address with which the page opened: the rest of it, and its query."""
        super().__init__()

        def receive(_: Any, message: dict[str, str], __: Any) -> None:
            arrived(message["page"], message["query"])
            self.send({"opened": True})

        self.on_msg(receive)


class TabStrip(anywidget.AnyWidget):
    """Unlike ipywidgets' Tab, its tabs can come and go without any page being built again."""

    _esm = _script("tabstrip")
    options: "tr.List[tuple[str, str]]" = tr.List().tag(sync=True)
    value = tr.Unicode().tag(sync=True)


class Disclosure(anywidget.AnyWidget):
    _esm = _script("disclosure")
    description = tr.Unicode().tag(sync=True)
    value = tr.Bool().tag(sync=True)


class Clickable(anywidget.AnyWidget):
    _esm = _script("clickable")
    value = tr.Unicode().tag(sync=True)

    def __init__(self, clicked: Callable[[str, Any], None]) -> None:
        super().__init__()
        self.on_msg(lambda _, message, __: clicked(message["action"], message["value"]))


class Copy(anywidget.AnyWidget):
    _esm = _script("copy")
    label = tr.Unicode().tag(sync=True)
    html = tr.Unicode().tag(sync=True)


class Checklist(anywidget.AnyWidget):
    """Any number of checkboxes in one widget. `value` lists the positions of those ticked."""

    _esm = _script("checklist")
    label = tr.Unicode().tag(sync=True)
    fewest = tr.Int(0).tag(sync=True)
    options: "tr.List[str]" = tr.List().tag(sync=True)
    value: "tr.List[int]" = tr.List().tag(sync=True)


class Upload(anywidget.AnyWidget):
    """ipywidgets' FileUpload sends one message, which the server drops silently above 10 MB."""

    _esm = _script("upload")

    def __init__(
        self, arrived: Callable[[bytes, str], None], failed: Callable[[str], None]
    ) -> None:
        """`arrived` gets the content and the file's name, which is empty for pasted cells."""
        super().__init__()
        self._arrived, self._failed = arrived, failed
        self._file: dict[str, Any] = {}
        self._content = io.BytesIO()
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: list[memoryview]) -> None:
        if "size" in message:
            self._file, self._content = message, io.BytesIO()
        if message["id"] != self._file.get("id"):
            return  # What is left of an upload that a newer one replaced.
        self._content.writelines(buffers)
        size, name, problem = self._file["size"], self._file["name"], ""
        if size > MAX_BYTES:
            problem = too_many_bytes(size)
        elif message.get("failed") or self._content.tell() > size:
            problem = (
                "The browser could not read the file. Close it in other programs, and try again."
            )
        self.send({"id": message["id"], "going": not problem})
        if problem or self._content.tell() == size:
            content, self._file, self._content = self._content.getvalue(), {}, io.BytesIO()
            if problem:
                self._failed(problem)
            else:
                self._arrived(content, name)


class Downloads(anywidget.AnyWidget):
    _esm = _script("downloads")
    options: "tr.List[tuple[str, str]]" = tr.List().tag(sync=True)

    def __init__(self, options: list[tuple[str, str]], asked: Callable[[str, Save], None]) -> None:
        """`asked` gets the kind of file, and a function that saves one under a name."""
        super().__init__(options=options)

        def receive(_: Any, message: dict[str, str], __: Any) -> None:
            asked(message["kind"], lambda name, data: self.send(message | {"name": name}, [data]))

        self.on_msg(receive)
