"""The HTTP client that downloads and web searches share. The loopback server also acts as the proxy."""

import gzip
import pickle
import ssl
import time
from email.utils import formatdate

import pytest
import urllib3

from weaktag_cli.fileio import http_client
from weaktag_cli.fileio.http_client import HttpError


def read(url, max_bytes=100):
    return http_client.read_body(url, http_client.get(url, 10), 10, max_bytes)


@pytest.fixture
def host(server, monkeypatch):
    """The server's host and port. Its answer tells whether it was asked as a proxy."""
    monkeypatch.setenv("no_proxy", "")
    server.serve("/file", b"direct")
    server.serve(f"{server.url}/file", b"proxied")
    return server.url.removeprefix("http://")


@pytest.mark.parametrize(
    ("prefix", "authentication"),
    [
        ("http://", None),
        ("", None),
        ("http://me:s%40cret@", "Basic bWU6c0BjcmV0"),
        ("me:s@cret@", "Basic bWU6c0BjcmV0"),
        ("http://me:a/b#@", "Basic bWU6YS9iIw=="),
    ],
)
def test_the_proxy_is_used_and_gets_its_login(server, host, monkeypatch, prefix, authentication):
    monkeypatch.setenv("http_proxy", prefix + host)
    assert read(f"{server.url}/file") == b"proxied"
    assert server.requests[0][1]["Proxy-Authorization"] == authentication


@pytest.mark.parametrize("no_proxy", ["*", "other, 127.0.0.1", "{host}"])
def test_no_proxy(server, host, monkeypatch, no_proxy):
    monkeypatch.setenv("http_proxy", f"me:secret@{host}")
    monkeypatch.setenv("no_proxy", no_proxy.format(host=host))
    assert read(f"{server.url}/file") == b"direct"
    assert server.requests[0][1]["Proxy-Authorization"] is None


@pytest.mark.parametrize(
    ("scheme", "cause"), [("http", "Tunnel connection failed: 501"), ("socks5", "https_proxy is not an")]
)
def test_an_unusable_proxy_is_reported_without_its_login(host, monkeypatch, scheme, cause):
    monkeypatch.setenv("https_proxy", f"{scheme}://me:secret@{host}")
    with pytest.raises(HttpError, match=cause) as caught:
        read(f"https://{host}/file")
    assert "secret" not in str(caught.value)


def test_a_login_in_the_address_is_refused_and_not_shown(server, host):
    with pytest.raises(HttpError, match="user name or password") as caught:
        read(f"http://me:secret@{host}/file")
    assert (caught.value.path, server.requests) == (f"{server.url}/file", [])


def test_a_redirect_loop_ends(server):
    server.serve("/loop", b"", faults=[(302, {"Location": "/loop"})] * 50)
    with pytest.raises(HttpError, match="redirects more than 10 times") as caught:
        read(f"{server.url}/loop")
    assert (caught.value.temporary, len(server.requests)) == (False, 11)


def test_a_redirect_keeps_the_bytes_of_its_location(server):
    server.serve("/old", b"", faults=[(301, {"Location": "/a ñ".encode().decode("latin-1")})])
    server.serve("/a%20%C3%B1", b"found")
    assert read(f"{server.url}/old") == b"found"


def test_a_body_is_neither_decoded_nor_read_past_the_limit(server):
    body = gzip.compress(b"word " * 1000)
    server.serve("/file", body, headers={"Content-Encoding": "gzip"})
    assert read(f"{server.url}/file", len(body)) == body
    with pytest.raises(HttpError, match="over the limit"):
        read(f"{server.url}/file", len(body) - 1)


def test_an_error_has_the_status_and_the_wait_and_can_be_pickled(server):
    server.serve("/file", b"", faults=[(503, {"Retry-After": formatdate(time.time() + 1000, usegmt=True)})])
    with pytest.raises(HttpError) as caught:
        read(f"{server.url}/file")
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == f"{server.url}/file: the server answered 503 Service Unavailable"
    assert (error.status, error.temporary, error.retry_after) == (503, True, pytest.approx(950, abs=51))


def test_a_python_without_certificates_is_told_the_remedy(server, monkeypatch):
    error = ssl.SSLCertVerificationError(
        1, "certificate verify failed: unable to get local issuer certificate"
    )
    error.verify_code = 20

    def refuse(*args, **kwargs):
        raise urllib3.exceptions.SSLError(error)

    monkeypatch.setattr(urllib3.PoolManager, "request", refuse)
    with pytest.raises(http_client.HttpError, match=r"Install Certificates\.command"):
        http_client.get(server.url, 1)
