"""A viewer without a browser: it speaks Streamlit's protocol over a WebSocket."""

from typing import Self

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect
from websockets.typing import Subprotocol


class Viewer:
    """One visit, for the length of a `with` block."""

    def __init__(self, server_url: str) -> None:
        self._address = server_url.replace("http", "ws", 1) + "/_stcore/stream"

    def __enter__(self) -> Self:
        self._connection = connect(self._address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None)
        self._socket = self._connection.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def ask(self, query: str, page: str = "") -> None:
        """Open a link, without waiting."""
        message = BackMsg()
        message.rerun_script.query_string, message.rerun_script.page_name = query, page
        self._socket.send(message.SerializeToString())

    def elements(self, until: str = "") -> list[str]:
        """The page's headings and errors, once it has finished or has shown an element of the kind `until`."""
        texts = []
        while True:
            message = ForwardMsg.FromString(self._socket.recv(timeout=180, decode=False))
            element = message.delta.new_element
            kind = element.WhichOneof("type")
            if kind in ("heading", "alert", "exception") and message.metadata.delta_path[0] == 0:
                texts.append(getattr(getattr(element, kind), "body", "exception").replace("\\", ""))
            if kind == until or (
                message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                return texts

    def headline(self, query: str, page: str = "") -> str:
        """Open a link, and wait for its answer."""
        self.ask(query, page)
        return self.elements()[0]
