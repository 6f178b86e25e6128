"""Downloading terminology from NCI's Enterprise Vocabulary Services, which needs no key."""

from collections.abc import Callable
from urllib.parse import quote

import httpx

from renderer.files.access import MAX_METADATA_BYTES, MEGABYTE
from renderer.model.problems import InputError, refusal
from renderer.standards.connection_faults import (
    describe_request_fault,
    describe_setup_fault,
    find_proxy_setting,
)
from renderer.standards.library import LOOPBACK, TIMEOUT_SECONDS
from renderer.standards.releases import DEFINE_XML, Release

URL = "https://evs.nci.nih.gov/ftp1/CDISC"
#: NCI's folder for each publishing set.
FOLDERS = {"SDTM": "SDTM", "SEND": "SEND", "ADaM": "ADaM", DEFINE_XML: "Define-XML"}


def find_address(release: Release, base_url: str | None) -> str:
    folder = FOLDERS[release.name]
    if release.version:
        path = f"{folder}/Archive/{folder} Terminology {release.version}.txt"
    else:
        # The latest text file has no date, neither in its name nor inside. The XML file has one.
        path = f"{folder}/{folder} Terminology.odm.xml"
    return f"{(base_url or URL).rstrip('/')}/{quote(path)}"


def download(address: str, progress: Callable[[float], None] | None) -> bytes:
    """Return the file at the address. Raises `InputError` with the reason if that fails."""
    try:
        host = httpx.URL(address).host
    except httpx.InvalidURL:
        raise refusal(address, "This is not a web address.", code="invalid-option") from None
    is_local = host in LOOPBACK
    try:
        client = httpx.Client(
            timeout=TIMEOUT_SECONDS, follow_redirects=True, trust_env=not is_local
        )
    except (ImportError, OSError, ValueError, httpx.InvalidURL) as failure:
        raise refuse_download(address, describe_setup_fault(failure)) from None
    try:
        with client, client.stream("GET", address) as reply:
            return _read_reply(reply, address, progress)
    except httpx.HTTPError as failure:
        proxy_setting = "" if is_local else find_proxy_setting(host)
        raise refuse_download(address, describe_request_fault(failure, proxy_setting)) from None


def refuse_download(address: str, reason: str) -> InputError:
    message = (
        f"{reason} You can also download this file with a browser, and then run: "
        "render-define standards add FILE"
    )
    return refusal(address, message, code="unreachable")


def _read_reply(
    reply: httpx.Response, address: str, progress: Callable[[float], None] | None
) -> bytes:
    if reply.status_code == httpx.codes.NOT_FOUND:
        folder = address.rpartition("/")[0]
        message = f"NCI has no release with this date. Its releases are listed at {folder}/"
        raise refusal(address, message, code="no-such-release")
    if reply.status_code != httpx.codes.OK:
        raise refuse_download(address, f"The server answered HTTP {reply.status_code}.")

    size = reply.headers.get("content-length", "")
    body = bytearray()
    for chunk in reply.iter_bytes():
        body += chunk
        if len(body) > MAX_METADATA_BYTES:
            limit = MAX_METADATA_BYTES // MEGABYTE
            raise refusal(address, f"This file is over the limit of {limit} MB.", code="over-limit")
        if progress and size.isdecimal():
            progress(reply.num_bytes_downloaded / max(int(size), 1))
    return bytes(body)
