"""Serve a built site to this machine alone."""

from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from ..errors import InputError

USUAL_PORT = 8000


class Handler(SimpleHTTPRequestHandler):
    def guess_type(self, path: Any) -> str:
        # Windows takes types from its registry, which often has these wrong.
        return {".js": "text/javascript", ".wasm": "application/wasm"}.get(Path(path).suffix) or super().guess_type(
            path
        )

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # a tab that closes mid-download is no error
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the address on screen."""


def serve(folder: Path, port: int | None) -> None:
    for candidate in (USUAL_PORT, 0) if port is None else (port,):
        try:
            server = ThreadingHTTPServer(("127.0.0.1", candidate), partial(Handler, directory=str(folder)))
        except OSError as error:
            reason = error.strerror
            continue
        with server:
            print(f"puretone is at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops it)", flush=True)
            server.serve_forever()
        return
    raise InputError(f"port {candidate} cannot be used ({reason}): choose another with --port")
