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
        self._session = ""
        self.downloads: dict[str, str] = {}  # the id behind each download button, by its label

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

    def _received(self) -> ForwardMsg:
        message = ForwardMsg.FromString(self._socket.recv(timeout=180, decode=False))
        self._session = message.new_session.initialize.session_id or self._session
        if (button := message.delta.new_element.download_button).label:
            self.downloads[button.label] = button.deferred_file_id
        return message

    def elements(self, until: str = "") -> list[str]:
        """The page's headings and errors, once it has finished or has shown an element of the kind `until`."""
        texts = []
        while True:
            message = self._received()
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

    def press(self, download: str) -> str:
        """Have the file of one of `downloads` made. The answer is its path on the server, or empty if that failed."""
        message = BackMsg()
        request = message.backend_operation_request
        request.request_id, request.session_id, request.deferred_file.file_id = download, self._session, download
        self._socket.send(message.SerializeToString())
        while (response := self._received().backend_operation_response).request_id != download:
            pass
        return str(response.deferred_file.url)
