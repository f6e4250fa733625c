"""The certificate for HTTPS on the local network. It is kept, so that a browser warns only once.

An authority signs it, because iOS can be told to trust nothing else. The authority's key is never
stored, so a phone that trusts it trusts this one certificate and no other.
"""

import ipaddress
import os
import socket
import warnings
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from seyir.dashboard.tokens import state_folder
from seyir.dashboard.uploads import upload_folder
from seyir.dsp.errors import InputWarning

_LIFE = timedelta(days=820)  # Apple's systems refuse one of more than 825 days
_RENEWAL = timedelta(days=30)
_MOST_NAMES = 32
_PEM = serialization.Encoding.PEM


class Certificate(NamedTuple):
    """A file with a key and its certificate, and what a user may compare or install."""

    path: Path
    fingerprint: str
    authority_der: bytes


def kept_certificate(hosts: Iterable[str]) -> Certificate:
    """This user's certificate, made anew only when it is about to expire or lacks a host.

    A new one keeps the earlier hosts, so that moving between two networks needs no third.
    """
    path = state_folder() / "certificate.pem"
    wanted = [_general_name(host) for host in hosts]
    known: list[x509.GeneralName] = []
    with suppress(OSError, ValueError, TypeError, x509.ExtensionNotFound):
        leaf, authority = _read(path)
        known = [*leaf.extensions.get_extension_for_class(x509.SubjectAlternativeName).value]
        fresh = leaf.not_valid_before_utc < datetime.now(UTC) < leaf.not_valid_after_utc - _RENEWAL
        if fresh and set(wanted) <= set(known):
            return _described(path, leaf, authority)
    pem = _issue(list(dict.fromkeys(wanted + known))[: max(_MOST_NAMES, len(wanted))])
    try:
        _write(path, pem)
    except OSError as error:
        warnings.warn(
            f"Cannot keep the certificate in {path} ({error.strerror}), so browsers will warn "
            "again after the next start.",
            InputWarning,
            stacklevel=2,
        )
        _write(path := upload_folder() / path.name, pem)
    return _described(path, *_read(path))


def _general_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host.encode("idna").decode())


def _read(path: Path) -> tuple[x509.Certificate, x509.Certificate]:
    pem = path.read_bytes()
    leaf, authority = x509.load_pem_x509_certificates(pem)
    if serialization.load_pem_private_key(pem, None).public_key() != leaf.public_key():
        raise ValueError(path)
    return leaf, authority


def _write(path: Path, pem: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
        file.write(pem)


def _described(path: Path, leaf: x509.Certificate, authority: x509.Certificate) -> Certificate:
    fingerprint = leaf.fingerprint(hashes.SHA256()).hex(" ").upper()
    return Certificate(path, fingerprint, authority.public_bytes(serialization.Encoding.DER))


def _issue(names: list[x509.GeneralName]) -> bytes:
    """A new key, its certificate for `names`, and that of the authority that signed it."""
    key, signer = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    since = datetime.now(UTC) - timedelta(days=2)  # a phone's clock may be behind
    machine = socket.gethostname().encode("ascii", "ignore").decode()[:30]
    subject, issuer = (
        x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
        for name in (f"Seyir on {machine}", f"Seyir on {machine}, {datetime.now(UTC):%F %R}")
    )

    def draft(name: x509.Name, owner: ec.EllipticCurvePrivateKey) -> x509.CertificateBuilder:
        public, signs = owner.public_key(), owner is signer
        usage = x509.KeyUsage(not signs, False, False, False, False, signs, signs, False, False)
        signed_by = x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key())
        serial = x509.random_serial_number()
        return (
            x509.CertificateBuilder(issuer, name, public, serial)
            .not_valid_before(since)
            .not_valid_after(since + _LIFE)
            .add_extension(x509.BasicConstraints(signs, 0 if signs else None), critical=True)
            .add_extension(usage, critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)
            .add_extension(signed_by, critical=False)
        )

    leaf = (
        draft(subject, key)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )
    private = key.private_bytes(
        _PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    chain = (each.sign(signer, hashes.SHA256()) for each in (leaf, draft(issuer, signer)))
    return private + b"".join(each.public_bytes(_PEM) for each in chain)
