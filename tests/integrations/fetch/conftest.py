"""A loopback server that stands in for the services. No test in this folder can reach another host."""

import io
import socket
import threading
import time
import zipfile
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from weaktag_cli.fileio import http_client
from weaktag_cli.integrations.fetch.settings import BASE_URLS


@dataclass
class Resource:
    body: bytes
    headers: dict = field(default_factory=lambda: {"ETag": '"one"'})
    ranges: str = "obeyed"  # or "ignored", "unconditional" (If-Range is ignored), "misplaced"
    framing: str = "length"  # or "chunked", "close"
    faults: list = field(default_factory=list)  # for each request: (status, headers), bytes to send, "stall"


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *args):
        pass

    def answer(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()

    def do_GET(self):
        self.close_connection = True
        self.server.requests.append((self.path, self.headers))
        found = self.server.resources.get(self.path.partition("?")[0])
        if found is None:
            return self.answer(404, {})
        found = Resource(found(self.path)) if callable(found) else found
        fault = found.faults.pop(0) if found.faults else None
        if isinstance(fault, tuple):
            return self.answer(*fault)
        status, body, headers = 200, found.body, dict(found.headers)
        current = found.ranges == "unconditional" or self.headers["If-Range"] in headers.values()
        if self.headers["Range"] and found.ranges != "ignored" and current:
            start = int(self.headers["Range"][len("bytes=") : -1]) - (found.ranges == "misplaced")
            if start >= len(body):
                return self.answer(416, {"Content-Range": f"bytes */{len(body)}"})
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            status, body = 206, body[start:]
        if found.framing == "length":
            headers["Content-Length"] = str(len(body))
        elif found.framing == "chunked":
            headers["Transfer-Encoding"] = "chunked"
            body = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
        self.answer(status, headers)
        self.wfile.write(body[: len(body) // 2 if fault == "stall" else fault])
        if fault == "stall":
            self.server.released.wait(60)
        return None


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    httpd = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    httpd.url = f"http://127.0.0.1:{httpd.server_port}"
    httpd.resources, httpd.requests, httpd.released = {}, [], threading.Event()
    httpd.serve = lambda path, body, **how: httpd.resources.__setitem__(path, Resource(body, **how))
    for kind in BASE_URLS:  # the environment also binds the commands that a test starts
        monkeypatch.setenv(f"WEAKTAG_{kind.upper()}_URL", f"{httpd.url}/{kind}")
        monkeypatch.setitem(BASE_URLS, kind, f"{httpd.url}/default")
    monkeypatch.setenv("WEAKTAG_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    resolve = socket.getaddrinfo

    def only_this_server(host, port, *args, **kwargs):
        assert (host, port) == httpd.server_address
        return resolve(host, port, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", only_this_server)
    threading.Thread(target=httpd.serve_forever, args=(0.005,), daemon=True).start()
    yield httpd
    httpd.released.set()
    httpd.shutdown()
    httpd.server_close()


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between tries, which are noted instead of waited for."""
    noted = []
    monkeypatch.setattr(http_client, "time", SimpleNamespace(sleep=noted.append, time=time.time))
    return noted


@pytest.fixture
def zipped():
    def build(members):
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in members.items():
                archive.writestr(name, text)
        return out.getvalue()

    return build
