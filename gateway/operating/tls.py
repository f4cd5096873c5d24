"""The certificate and key that `serve` is given."""

import logging
import ssl
from datetime import UTC, datetime
from pathlib import Path

from cryptography import x509

from gateway.errors import InvalidError

log = logging.getLogger(__name__)

WARN_DAYS = 14
ADVICE = "`sahay certificate` makes a new pair."


def server_context(certificate: Path | None, key: Path | None) -> ssl.SSLContext | None:
    """None without a certificate. With no `key`, the certificate's file holds that too."""
    if certificate is None:
        if key:
            raise InvalidError("--tls-key needs --tls-cert.")
        return None
    for option, path in (("--tls-cert", certificate), ("--tls-key", key)):
        if path and not path.is_file():
            raise InvalidError(f"{option}: there is no file {path}. {ADVICE}")
    _check_certificate(certificate)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, password="")  # Never wait at a prompt.
    except ssl.SSLError as error:
        raise InvalidError(
            f"--tls-key: {key or certificate} must hold the key of {certificate}, "
            f"in PEM and with no password. {ADVICE}"
        ) from error
    return context


def _check_certificate(path: Path) -> None:
    try:
        until = x509.load_pem_x509_certificate(path.read_bytes()).not_valid_after_utc
    except ValueError as error:
        raise InvalidError(f"--tls-cert: {path} holds no PEM certificate. {ADVICE}") from error
    # Only a warning, as this machine's clock may be what is wrong.
    if (until - datetime.now(UTC)).days < WARN_DAYS:
        log.warning("Devices refuse %s after %s. %s", path, until.date(), ADVICE)
