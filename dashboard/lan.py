"""How a phone on the same network finds this machine: its addresses, links and QR codes."""

import io
import ipaddress
import re
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fastapi import APIRouter
from fastapi.responses import Response

from seyir.dashboard.access import Access

if TYPE_CHECKING:
    from seyir.dashboard.certificate import Certificate

# Containers, virtual machines and VPNs, which a phone on the Wi-Fi cannot reach.
_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|vmnet|vbox|lx[cd]|podman|cni|u?tun|tap|wg|zt|bridge|ppp)"
    r"|tailscale|virtual|vmware|vpn|wireguard|bluetooth",
    re.IGNORECASE,
)
_WHITE_ON_BLACK = "\x1b[97;40m{}\x1b[0m"


def lan_addresses() -> list[str]:
    """This machine's IPv4 addresses, the likeliest first. Nothing is sent to find them."""
    import ifaddr

    found = [
        (bool(_VIRTUAL.search(adapter.nice_name)), ipaddress.IPv4Address(each.ip))
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
        if each.is_IPv4
    ]
    found.sort(key=lambda pair: (pair[0], not pair[1].is_private))
    return [str(ip) for _, ip in found if not (ip.is_loopback or ip.is_link_local)]


def link(scheme: str, host: str, port: int, page: str, token: str | None) -> str:
    """The address of a page."""
    name = f"[{host}]" if ":" in host else host
    return f"{scheme}://{name}:{port}{page}" + (f"?token={token}" if token else "")


def terminal_code(text: str) -> str:
    """`text` as a QR code of block characters, which scans on a light terminal too."""
    import segno

    drawn = io.StringIO()
    segno.make_qr(text).terminal(drawn, compact=True, border=2)
    style = _WHITE_ON_BLACK if sys.stdout.isatty() else "{}"
    return "\n".join(map(style.format, drawn.getvalue().splitlines()))


@dataclass(frozen=True)
class LanSite:
    """The dashboard as it is served over HTTPS, at each of `hosts`."""

    hosts: list[str]
    port: int
    page: str
    access: Access
    certificate: "Certificate"

    def links(self, host: str) -> tuple[str, str]:
        """The link that controls, and the one that only watches."""
        return (
            link("https", host, self.port, self.page, self.access.token),
            link("https", host, self.port, self.page, self.access.view_token),
        )


def router(site: LanSite | None) -> APIRouter:
    """What the page's dialog shows. The links hold the token, so only control may ask."""
    routes = APIRouter()

    @routes.get("/api/phone")
    def ways() -> dict[str, object]:
        if site is None:
            return {"addresses": [], "fingerprint": ""}
        addresses = [
            {"address": host, "control": _way(control), "view": _way(view)}
            for host in site.hosts
            for control, view in [site.links(host)]
        ]
        return {"addresses": addresses, "fingerprint": site.certificate.fingerprint}

    if site:
        authority = site.certificate.authority_der
        routes.add_api_route(
            "/seyir.crt", lambda: Response(authority, media_type="application/x-x509-ca-cert")
        )
    return routes


def _way(address: str) -> dict[str, str]:
    import segno

    return {
        "link": address,
        "code": segno.make_qr(address).svg_data_uri(light="#fff", omitsize=True),
    }
