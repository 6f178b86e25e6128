"""Why a server cannot be reached, in words that name the proxy or the certificate at fault.

A proxy's address can contain a password, so messages name only the variable that has it.
"""

import os
import socket
import ssl
from collections.abc import Iterator
from urllib.request import getproxies, proxy_bypass

import httpx

_CERTIFICATE_VARIABLES = ("SSL_CERT_FILE", "SSL_CERT_DIR")
_TRUST_ADVICE = (
    "if your company inspects https traffic, set SSL_CERT_FILE to a PEM file with its certificate"
)
#: By OpenSSL's number for the reason.
_CERTIFICATE_FAULTS = {
    9: "is not valid yet; check this computer's clock",
    10: "has expired; check this computer's clock",
    62: "is for another host; check --library-url",
    64: "is for another host; check --library-url",
}


def describe_setup_fault(failure: Exception) -> str:
    """Return what is wrong with the environment, when no client can be made from it."""
    if isinstance(failure, OSError):
        variable = next(filter(os.environ.get, _CERTIFICATE_VARIABLES), None)
        if not variable:
            return "cannot be reached: no certificates can be read; set SSL_CERT_FILE to a PEM file"
        return (
            f'cannot be reached: {variable} names "{os.environ[variable]}", from which no '
            f"certificates can be read; give a PEM file, or unset {variable}"
        )
    proxies = getproxies()
    for scheme in ("all", "https", "http"):
        if fault := _find_proxy_fault(proxies.get(scheme, "")):
            return f"cannot be reached: the proxy in {_name_proxy_setting(scheme)} {fault}"
    return "cannot be reached: the proxy settings cannot be used; check HTTPS_PROXY and NO_PROXY"


def describe_request_fault(failure: Exception, proxy_setting: str) -> str:
    """Return why a request failed. `proxy_setting` is from `find_proxy_setting`."""
    causes = list(_list_causes(failure))
    through = f" through the proxy in {proxy_setting}" if proxy_setting else ""
    if isinstance(failure, httpx.TimeoutException):
        return f"did not answer in time{through}"
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            fault = _CERTIFICATE_FAULTS.get(cause.verify_code, f"is not trusted; {_TRUST_ADVICE}")
            return f"cannot be reached{through}: the certificate {fault}"
    if isinstance(failure, httpx.ProxyError):
        reason = "the proxy refused; check its user name and password, and that it allows this host"
    elif isinstance(failure, httpx.DecodingError):
        reason = "its reply is damaged; try again later"
    elif proxy_setting:
        reason = "the connection failed; check the proxy's address"
    elif any(isinstance(cause, ssl.SSLError) for cause in causes):
        reason = "no secure connection could be made; check the address"
    elif any(isinstance(cause, socket.gaierror) for cause in causes):
        reason = "its name was not found; if your network needs a proxy, set HTTPS_PROXY"
    else:
        reason = "the connection failed; if your network needs a proxy, set HTTPS_PROXY"
    return f"cannot be reached{through}: {reason}"


def find_proxy_setting(host: str) -> str:
    """Return the name of the setting that gives a proxy for this host, or "" if none does."""
    proxies = getproxies()
    scheme = next(filter(proxies.get, ("https", "all")), None)
    if not scheme or proxy_bypass(host):
        return ""
    return _name_proxy_setting(scheme)


def _name_proxy_setting(scheme: str) -> str:
    """Return the variable's name as it is spelled. Python prefers the one in lower case."""
    names = [name for name in os.environ if name.lower() == f"{scheme}_proxy"]
    return max(names, default="the system's settings")


def _find_proxy_fault(address: str) -> str:
    if not address:
        return ""
    if address.lower().startswith("socks5"):
        return 'is a SOCKS proxy; give an http proxy, or run: pip install "httpx[socks]"'
    try:
        httpx.Proxy(address if "://" in address else f"http://{address}")
    except (ValueError, httpx.InvalidURL):
        return "is not an address that can be used; write it as http://proxy.example.com:8080"
    return ""


def _list_causes(failure: BaseException | None) -> Iterator[BaseException]:
    while failure:
        yield failure
        failure = failure.__cause__ or failure.__context__
