"""HTTP GET requests, for downloads and web searches. Import it lazily, as it loads urllib3.

urllib3 makes the connections. Redirects are followed here, as each address is checked and may need another
proxy. So are retries, as they cover the body too: a broken download resumes, and a wrong answer is refetched.
"""

import http.client
import ipaddress
import re
import ssl
import string
import time
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import TypeVar
from urllib.parse import quote, unquote, urljoin, urlsplit
from urllib.request import getproxies, proxy_bypass

import urllib3
from urllib3 import BaseHTTPResponse as Response

from weaktag_cli import __version__
from weaktag_cli.errors import InputError

FIRST_PAUSE = 1.0  # seconds; each later one is twice as long
MAX_PAUSE = 120.0
MAX_REDIRECTS = 10

_TEMPORARY_STATUSES = frozenset({408, 425, 429, *range(500, 600)})
_UNKNOWN_ISSUER = 20  # OpenSSL's X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY
_NO_CERTIFICATES = (
    "this Python may have no certificates: on macOS run `Install Certificates.command` in its folder under "
    "Applications, or set SSL_CERT_FILE to a file of them"
)
_BLOCK_BYTES = 1 << 18
_LOGIN = re.compile(r"(?<=://)[^/?#]*@")

T = TypeVar("T")


class HttpError(InputError):
    """A failed request. If it is ``temporary``, another may succeed, after ``retry_after`` seconds."""

    def __init__(
        self, url: str, cause: str, *, temporary: bool = False, status: int = 0, retry_after: float = 0.0
    ) -> None:
        super().__init__(without_login(url), None, cause)
        self.args = self.path, cause  # for pickle
        self.temporary, self.status, self.retry_after = temporary, status, retry_after


def without_login(url: str) -> str:
    return _LOGIN.sub("", url, count=1)


def basic_authentication(url: str) -> str | None:
    """The value of an Authorization header for the ``user:password@`` in the URL, if it has one."""
    parts = urlsplit(url)
    login = f"{unquote(parts.username or '')}:{unquote(parts.password or '')}"
    return f"Basic {b64encode(login.encode(errors='surrogateescape')).decode()}" if parts.username else None


def is_url(url: str, schemes: tuple[str, ...] = ("https", "http")) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in schemes and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def check_url(url: str, referrer: str = "") -> None:
    """Refuse other schemes than http and https, http after an https ``referrer``, and a login."""
    schemes = ("https",) if referrer.lower().startswith("https:") else ("https", "http")
    origin = f"; it came from {referrer}" if referrer else ""
    if not is_url(url, schemes):
        raise HttpError(url, f"this is not an {' or '.join(schemes)} address{origin}")
    if url != without_login(url):
        raise HttpError(url, f"an address with a user name or password cannot be fetched{origin}")


def get(
    url: str,
    timeout: float,
    headers: Mapping[str, str] | None = None,
    *,
    follow_redirects: bool = True,
    use_proxy: bool = True,
) -> Response:
    """A 2xx response with its body unread, for the caller to close. ``timeout`` is in seconds of silence."""
    headers = {"User-Agent": f"weaktag/{__version__}", "Connection": "close", **(headers or {})}
    target, referrer = url, ""
    for _ in range(MAX_REDIRECTS + 1):
        check_url(target, referrer)
        with _translate_errors(url, timeout):
            response = _pool_manager(target, use_proxy).request(
                "GET",
                target,
                headers=headers,
                timeout=timeout,
                retries=False,
                redirect=False,
                preload_content=False,
                decode_content=False,  # byte ranges count the bytes as they are sent
            )
            if 200 <= response.status < 300:
                return response
            response.close()
            if not (location := response.get_redirect_location()):
                raise _status_error(url, response)
            if not follow_redirects:
                raise HttpError(url, f"it redirects to {without_login(location).partition('?')[0]:.100}")
            # Headers are decoded as Latin-1, so this escapes the bytes that the server sent.
            target, referrer = urljoin(target, quote(location, string.punctuation, "latin-1")), target
    raise HttpError(url, f"it redirects more than {MAX_REDIRECTS} times")


def iter_body(url: str, response: Response, timeout: float) -> Iterator[bytes]:
    """The body, in blocks as they arrive."""
    with _translate_errors(url, timeout):
        while block := response.read1(_BLOCK_BYTES):
            yield block


def read_body(
    url: str, response: Response, timeout: float, max_bytes: int, deadline: float | None = None
) -> bytes:
    """The whole body of a short answer, which must end by ``deadline`` on the monotonic clock."""
    body = bytearray()
    with response:
        if response.status != HTTPStatus.OK:
            raise _status_error(url, response)
        for block in iter_body(url, response, timeout):
            body += block
            if len(body) > max_bytes:
                raise HttpError(url, f"the answer is over the limit of {max_bytes:,} bytes")
            if deadline is not None and time.monotonic() > deadline:
                raise _timeout_error(url, timeout)
    return bytes(body)


def retry(
    attempt: Callable[[], T],
    retries: int,
    progress: Callable[[], int] = lambda: 0,
    on_retry: Callable[[HttpError, float], None] = lambda error, pause: None,
) -> T:
    """Retry temporary errors with exponential backoff. A new high of ``progress`` resets the count."""
    n_failures, furthest = 0, progress()
    while True:
        try:
            return attempt()
        except HttpError as error:
            n_failures = 1 if progress() > furthest else n_failures + 1
            furthest = max(furthest, progress())
            if not error.temporary or n_failures > retries:
                raise
            pause = min(MAX_PAUSE, max(error.retry_after, FIRST_PAUSE * 2 ** min(n_failures - 1, 16)))
            on_retry(error, pause)
            time.sleep(pause)


def _pool_manager(url: str, use_proxy: bool) -> urllib3.PoolManager:
    """Obey ``http_proxy``, ``https_proxy`` and ``no_proxy``, which urllib3 does not read."""
    parts = urlsplit(url)
    proxy = getproxies().get(parts.scheme) if use_proxy else None
    if not proxy or proxy_bypass(parts.netloc):
        return urllib3.PoolManager()
    scheme, _, rest = proxy.partition("://") if "://" in proxy else ("http", "", proxy)
    login, _, host = rest.rpartition("@")  # a password may hold an unescaped / or #
    if not is_url(f"{scheme}://{host}"):
        raise HttpError(url, f"{parts.scheme}_proxy is not an https or http address")
    authentication = basic_authentication(f"//{quote(login, ':%', errors='surrogateescape')}@")
    headers = {"Proxy-Authorization": authentication} if authentication else {}
    return urllib3.ProxyManager(f"{scheme}://{host}", proxy_headers=headers)


def _status_error(url: str, response: Response) -> HttpError:
    status = response.status
    return HttpError(
        url,
        f"the server answered {status} {http.client.responses.get(status, '')}".strip(),
        temporary=status in _TEMPORARY_STATUSES,
        status=status,
        retry_after=_retry_after(response.headers.get("Retry-After", "").strip()),
    )


def _timeout_error(url: str, timeout: float) -> HttpError:
    return HttpError(url, f"no answer in {timeout:g} s", temporary=True)


def _retry_after(value: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date."""
    try:
        return float(value) if value.isdecimal() else parsedate_to_datetime(value).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0.0


@contextmanager
def _translate_errors(url: str, timeout: float) -> Iterator[None]:
    """Raise network errors as ``HttpError``. All but a bad address or certificate are temporary."""
    try:
        yield
    except (urllib3.exceptions.HTTPError, http.client.HTTPException, OSError, ValueError) as error:
        reason = _unwrap(error)
        if isinstance(reason, TimeoutError):
            raise _timeout_error(url, timeout) from None
        if isinstance(reason, http.client.IncompleteRead):
            raise HttpError(url, "the connection closed early", temporary=True) from None
        cause = getattr(reason, "strerror", None) or str(reason)
        if isinstance(reason, ssl.SSLCertVerificationError) and reason.verify_code == _UNKNOWN_ISSUER:
            cause += f"; {_NO_CERTIFICATES}"
        if isinstance(reason, ssl.SSLCertVerificationError | http.client.InvalidURL | ValueError):
            raise HttpError(url, cause) from None
        through = " through the proxy" if isinstance(error, urllib3.exceptions.ProxyError) else ""
        raise HttpError(url, f"no answer{through} ({cause})", temporary=True) from None


def _unwrap(error: BaseException) -> BaseException:
    """The error of the socket, TLS or HTTP layer that urllib3 has wrapped."""
    if isinstance(error, urllib3.exceptions.HTTPError):
        for inner in (*error.args, error.__cause__):
            if isinstance(inner, BaseException):
                return _unwrap(inner)
    return error
