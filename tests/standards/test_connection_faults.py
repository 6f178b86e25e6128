"""A proxy, a certificate or a limit on memory gets a message that names it."""

import socket
import sys

import pytest

import renderer
from renderer.files import memory


@pytest.fixture
def no_proxy(monkeypatch):
    for scheme in ("all", "http", "https", "no"):
        monkeypatch.delenv(f"{scheme}_proxy", raising=False)
        monkeypatch.delenv(f"{scheme}_proxy".upper(), raising=False)
    monkeypatch.setenv("CDISC_LIBRARY_API_KEY", "key")


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def fetch(tables, port):
    # A loopback address bypasses the proxy settings, unless it is spelled in this short way.
    with pytest.raises(renderer.InputError) as failure:
        renderer.check(tables, ct="sdtmct-2023-03-31", library_url=f"https://127.1:{port}/api")
    return str(failure.value)


def test_a_proxy_that_is_no_address_is_named(tiny, no_proxy, closed_port, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "gopher://user:secret@127.0.0.1")
    message = fetch(tiny, closed_port)
    assert "HTTPS_PROXY" in message
    assert "secret" not in message


def test_a_certificate_file_that_is_missing_is_named(tiny, no_proxy, closed_port, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", "absent.pem")
    assert 'SSL_CERT_FILE names "absent.pem"' in fetch(tiny, closed_port)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
def test_a_memory_limit_is_named(tiny, run, monkeypatch):
    def exhaust(**options):
        raise MemoryError

    monkeypatch.setattr(renderer, "render_define", exhaust, raising=False)
    monkeypatch.setattr("resource.getrlimit", lambda kind: (500 * memory.MEGABYTE,) * 2)
    outcome = run(tiny, "out")
    assert outcome.code == 2
    assert "500 MB (ulimit -v)" in outcome.err
