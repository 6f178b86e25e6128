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
    "If your company inspects https traffic, set SSL_CERT_FILE to a PEM file with its certificate."
)
#: By OpenSSL's number for the reason.
_CERTIFICATE_FAULTS = {
    9: "is not valid yet. Check this computer's clock.",
    10: "has expired. Check this computer's clock.",
    62: "is for another host. Check the address.",
    64: "is for another host. Check the address.",
}


def describe_setup_fault(failure: Exception) -> str:
    """Return what is wrong with the environment, when no client can be made from it."""
    if isinstance(failure, OSError):
        variable = next(filter(os.environ.get, _CERTIFICATE_VARIABLES), None)
        if not variable:
            return "No certificates can be read. Set SSL_CERT_FILE to a PEM file."
        return (
            f'{variable} names "{os.environ[variable]}", from which no certificates can be read. '
            f"Give a PEM file, or unset {variable}."
        )
    proxies = getproxies()
    for scheme in ("all", "https", "http"):
        if fault := _find_proxy_fault(proxies.get(scheme, "")):
            return f"The proxy in {_name_proxy_setting(scheme)} {fault}"
    return "The proxy settings cannot be used. Check HTTPS_PROXY and NO_PROXY."


def describe_request_fault(failure: Exception, proxy_setting: str) -> str:
    """Return why a request failed. `proxy_setting` is from `find_proxy_setting`."""
    through = f" through the proxy in {proxy_setting}" if proxy_setting else ""
    if isinstance(failure, httpx.TimeoutException):
        return f"The server did not answer in time{through}."
    return f"The server cannot be reached{through}. {_explain_failure(failure, proxy_setting)}"


def _explain_failure(failure: Exception, proxy_setting: str) -> str:
    causes = list(_list_causes(failure))
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            fault = _CERTIFICATE_FAULTS.get(cause.verify_code, f"is not trusted. {_TRUST_ADVICE}")
            return f"Its certificate {fault}"
    if isinstance(failure, httpx.ProxyError):
        return "The proxy refused. Check its user name and password, and that it allows this host."
    if isinstance(failure, httpx.DecodingError | httpx.RemoteProtocolError):
        return "Its reply is damaged or incomplete. Try again later."
    if proxy_setting:
        return "The connection failed. Check the proxy's address."
    if any(isinstance(cause, ssl.SSLError) for cause in causes):
        return "No secure connection could be made. Check the address."
    if any(isinstance(cause, socket.gaierror) for cause in causes):
        return "Its name was not found. If your network needs a proxy, set HTTPS_PROXY."
    return "The connection failed. If your network needs a proxy, set HTTPS_PROXY."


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
        return 'is a SOCKS proxy. Give an http proxy, or run: pip install "httpx[socks]"'
    try:
        httpx.Proxy(address if "://" in address else f"http://{address}")
    except (ValueError, httpx.InvalidURL):
        return "is not an address that can be used. Write it as http://proxy.example.com:8080"
    return ""


def _list_causes(failure: BaseException | None) -> Iterator[BaseException]:
    while failure:
        yield failure
        failure = failure.__cause__ or failure.__context__
