"""The CDISC Library's API: it is used only when the user asks for a download."""

import os
import re
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from threading import Lock
from typing import TYPE_CHECKING, Any, Self

from renderer.files.access import MAX_METADATA_BYTES, MEGABYTE
from renderer.files.json import parse_json
from renderer.model.problems import InputError, Place, Problem, error, note, refusal
from renderer.standards.cache import read_cached, write_cached
from renderer.standards.releases import Release

if TYPE_CHECKING:
    import httpx

URL = "https://library.cdisc.org/api"
KEY_VARIABLE = "CDISC_LIBRARY_API_KEY"
PACKAGE_NAME = re.compile(r"[a-z-]+ct-\d{4}-\d\d-\d\d", re.IGNORECASE)

TIMEOUT_SECONDS = 60.0
FIRST_WAIT_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 120
_TRIES = 4
_AT_A_TIME = 4
_MOST_REDIRECTS = 5
LOOPBACK = ("localhost", "127.0.0.1", "::1")


class _NotFoundError(InputError):
    """The Library has no such thing."""


class _UnreachableError(InputError):
    """A copy from an earlier run may serve."""


class Library:
    """Does nothing until it is asked for something."""

    def __init__(self, url: str | None, problems: list[Problem]) -> None:
        self._url = (url or URL).rstrip("/")
        self._problems = problems
        self._key = os.environ.get(KEY_VARIABLE, "").strip()
        self._client: httpx.Client | None = None
        self._lock = Lock()
        self._is_offline = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._client:
            self._client.close()

    def terminology(self, package: str) -> Any:
        return self.get(f"/mdr/ct/packages/{package}", f'terminology package "{package}"')

    def guide(self, release: Release) -> Any:
        return self.get(release.library_path, f'implementation guide "{release.key}"')

    def each(self, paths: Sequence[str], progress: Callable[[float], None] | None) -> list[Any]:
        replies = []
        pool = ThreadPoolExecutor(_AT_A_TIME)
        try:
            for reply in pool.map(self.get, paths):
                replies.append(reply)
                if progress:
                    progress(len(replies) / len(paths))
        finally:
            pool.shutdown(cancel_futures=True)
        return replies

    def get(self, path: str, what: str = "", *, changes: bool = False) -> Any:
        """Return the JSON at `path`, from the cache if possible.

        What is published stays as it is, so only a list that `changes` is fetched again.

        Without `what` to call it in a message, a list that is not there is empty.
        """
        copy = read_cached(self._url + path)
        if copy is not None and (self._is_offline or not changes):
            return copy
        try:
            text = self._fetch(path, what or path, _TRIES if copy is None else 1)
        except _NotFoundError:
            if what or not changes:
                raise
            text = "{}"
        except _UnreachableError:
            if copy is None:
                raise
            self._is_offline = True
            self._problems.append(
                note(self.place, "The CDISC Library is not available, so the cached copy is used.")
            )
            return copy
        reply = parse_json(text, Place(self._url + path))
        write_cached(self._url + path, text)
        return reply

    @property
    def place(self) -> Place:
        return Place(f"the CDISC Library at {self._url}")

    def _fetch(self, path: str, what: str, tries: int) -> str:
        import httpx

        from renderer.standards.connection_faults import describe_request_fault, find_proxy_setting

        for attempt in range(1, tries + 1):
            wait = FIRST_WAIT_SECONDS * 2 ** (attempt - 1)
            try:
                status, retry_after, body = self._request(self._url + path)
            except httpx.InvalidURL:
                raise refusal(self.place, "This is not a web address.") from None
            except httpx.HTTPError as failure:
                host = httpx.URL(self._url).host
                proxy_setting = "" if host in LOOPBACK else find_proxy_setting(host)
                fault = describe_request_fault(failure, proxy_setting)
            else:
                if status == httpx.codes.OK:
                    return self._without_key(body.decode("utf-8-sig", "replace"))
                if status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
                    raise refusal(
                        self.place,
                        f"The CDISC Library refused the key in {KEY_VARIABLE} (HTTP {status}).",
                    )
                if status in (httpx.codes.NOT_FOUND, httpx.codes.UNPROCESSABLE_ENTITY):
                    raise _NotFoundError(error(self.place, f"The CDISC Library has no {what}."))
                fault = f"The server answered HTTP {status} for {path}."
                wait = _parse_seconds(retry_after, wait)
                if wait > _LONGEST_WAIT_SECONDS:
                    fault += f" It asks for a wait of {wait:,.0f} seconds."
                    break
                if status != httpx.codes.TOO_MANY_REQUESTS and not httpx.codes.is_server_error(
                    status
                ):
                    break
            if attempt < tries:
                time.sleep(wait)
        raise _UnreachableError(error(self.place, self._without_key(fault), code="unreachable"))

    def _request(self, address: str) -> tuple[int, str, bytes]:
        import httpx

        client = self._connect()
        url = httpx.URL(address)
        home = url.scheme, url.host, url.port
        for _ in range(_MOST_REDIRECTS):
            is_home = (url.scheme, url.host, url.port) == home
            with client.stream(
                "GET", url, headers={"api-key": self._key} if is_home else {}
            ) as reply:
                if reply.has_redirect_location:
                    url = url.join(self._without_key(reply.headers["location"]))
                    continue
                body = bytearray()
                for chunk in reply.iter_bytes():
                    body += chunk
                    if len(body) > MAX_METADATA_BYTES:
                        limit = f"{MAX_METADATA_BYTES // MEGABYTE} MB"
                        raise refusal(
                            self.place, f"The CDISC Library sent a reply over the limit of {limit}."
                        )
                return reply.status_code, reply.headers.get("retry-after", ""), bytes(body)
        raise refusal(self.place, "The CDISC Library redirects without end.")

    def _connect(self) -> "httpx.Client":
        import httpx

        from renderer.standards.connection_faults import describe_setup_fault

        url = httpx.URL(self._url)
        is_local = url.host in LOOPBACK
        if not self._key:
            message = (
                f"The CDISC Library needs your API key in the environment variable {KEY_VARIABLE}."
            )
            raise _UnreachableError(error(self.place, message))
        if not (self._key.isascii() and self._key.isprintable()):
            raise refusal(KEY_VARIABLE, "The key has characters that no key has. Set it again.")
        if url.scheme != "https" and not (url.scheme == "http" and is_local):
            raise refusal(
                self.place,
                "The address must start with https, because the key could otherwise be "
                "read on the way.",
            )
        with self._lock:
            try:
                self._client = self._client or httpx.Client(
                    headers={"accept": "application/json"},
                    timeout=TIMEOUT_SECONDS,
                    trust_env=not is_local,
                )
            except (ImportError, OSError, ValueError, httpx.InvalidURL) as failure:
                problem = error(self.place, describe_setup_fault(failure), code="unreachable")
                raise _UnreachableError(problem) from None
            return self._client

    def _without_key(self, text: str) -> str:
        """Remove the API key from a text.

        A server might echo it. A very short key would match mere words.
        """
        return text.replace(self._key, "") if len(self._key) >= 8 else text


def _parse_seconds(retry_after: str, otherwise: float) -> float:
    """Return how long to wait. Retry-After is a number of seconds or a date."""
    with suppress(ValueError):
        return max(0.0, float(retry_after))
    with suppress(ValueError, TypeError):
        return max(0.0, (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds())
    return otherwise
