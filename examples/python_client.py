"""Looks a person up with a DPoP-bound token from HelseID.

    npx freg-fhir sandbox                              # in another terminal
    python3 examples/python_client.py 14838500073

It needs only the package `cryptography`.
"""

import argparse
import base64
import hashlib
import json
import sys
import time
import uuid
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import decode_dss_signature


def base64url(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def sha256(text: str) -> str:
    return base64url(hashlib.sha256(text.encode()).digest())


class Key:
    """An ES256 key that signs JWTs."""

    def __init__(self) -> None:
        self._private = ec.generate_private_key(ec.SECP256R1())
        point = self._private.public_key().public_numbers()
        x, y = (base64url(n.to_bytes(32, "big")) for n in (point.x, point.y))
        self.jwk = {"crv": "P-256", "kty": "EC", "x": x, "y": y}
        self.thumbprint = sha256(json.dumps(self.jwk, separators=(",", ":")))

    def sign(self, header: dict, claims: dict) -> str:
        parts = ({"alg": "ES256", **header}, {"jti": str(uuid.uuid4()), "iat": int(time.time()), **claims})
        signed = ".".join(base64url(json.dumps(part).encode()) for part in parts)
        # A JWT has the two numbers of the signature side by side, where the library gives DER.
        r, s = decode_dss_signature(self._private.sign(signed.encode(), ec.ECDSA(hashes.SHA256())))
        return f"{signed}.{base64url(r.to_bytes(32, 'big') + s.to_bytes(32, 'big'))}"


def send(url: str, body: str | None = None, headers: dict | None = None):
    """A GET, or a POST if there is a body. Returns the status, the headers and the JSON of any answer."""
    try:
        response = urlopen(Request(url, body and body.encode(), headers or {}), timeout=30)
    except HTTPError as refusal:
        response = refusal
    with response:
        is_json = "json" in response.headers.get_content_type()
        return response.status, response.headers, json.load(response) if is_json else {}


class Client:
    """Keeps one token for as long as it lasts, and makes a new proof for each request."""

    def __init__(self, issuer: str, client_id: str, client_key: Key, scope: str) -> None:
        self.issuer, self.client_id, self.client_key, self.scope = issuer, client_id, client_key, scope
        self.proof_key = Key()
        self._token, self._renew_at = "", 0.0

    def post(self, url: str, form: dict):
        token = self.token()
        headers = {"Authorization": f"DPoP {token}", "DPoP": self._proof(url, ath=sha256(token))}
        return send(url, urlencode(form), headers)

    def token(self) -> str:
        if time.monotonic() < self._renew_at:
            return self._token
        status, _, discovery = send(f"{self.issuer}/.well-known/openid-configuration")
        if status != 200:
            sys.exit(f"HelseID answered {status}.")
        url = discovery["token_endpoint"]
        status, headers, answer = self._ask_for_token(url)
        # HelseID refuses the first proof, and gives a nonce to put in the next.
        if answer.get("error") == "use_dpop_nonce":
            status, headers, answer = self._ask_for_token(url, nonce=headers["DPoP-Nonce"])
        if status != 200:
            sys.exit(f"HelseID answered {status}: {answer.get('error_description')}")
        self._token, self._renew_at = answer["access_token"], time.monotonic() + answer["expires_in"] - 30
        return self._token

    def _ask_for_token(self, url: str, **proof_claims: str):
        now = int(time.time())
        assertion = self.client_key.sign(
            {"typ": "client-authentication+jwt", "kid": self.client_key.thumbprint},
            {"iss": self.client_id, "sub": self.client_id, "aud": self.issuer, "nbf": now, "exp": now + 60},
        )
        form = {
            "grant_type": "client_credentials",
            "client_id": self.client_id,
            "client_assertion_type": "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
            "client_assertion": assertion,
            "scope": self.scope,
        }
        return send(url, urlencode(form), {"DPoP": self._proof(url, **proof_claims)})

    def _proof(self, url: str, **claims: str) -> str:
        header = {"typ": "dpop+jwt", "jwk": self.proof_key.jwk}
        return self.proof_key.sign(header, {"htm": "POST", "htu": url.split("?")[0], **claims})


def register_with(sandbox: str) -> Client:
    """The sandbox stands in for HelseID's self-service portal, where a real client gets these values."""
    key = Key()
    _, _, status = send(f"{sandbox}/sandbox/status")
    registration = json.dumps({"publicKey": key.jwk, "scopes": ["person.read"]})
    _, _, client = send(f"{sandbox}/sandbox/helseid/clients", registration, {"Content-Type": "application/json"})
    return Client(status["helseIdIssuer"], client["clientId"], key, f"{status['audience']}/person.read")


def postal_label(patient: dict) -> str | None:
    for address in patient.get("address", []):
        if any(extension["url"].endswith("/post-to") for extension in address.get("extension", [])):
            return ", ".join(address["text"].splitlines())
    return None


def describe(client: Client, base_url: str, number: str) -> str:
    status, _, answer = client.post(f"{base_url}/fhir/Patient/_search", {"identifier": number})
    if status != 200:
        # A failure says nothing about whether the person exists.
        causes = [issue["diagnostics"] for issue in answer.get("issue", [])]
        sys.exit(f"The service answered {status}. {' '.join(causes)}")

    resources = [entry["resource"] for entry in answer.get("entry", [])]
    patient = next((each for each in resources if each["resourceType"] == "Patient"), None)
    if patient is None:
        warnings = [issue["diagnostics"] for outcome in resources for issue in outcome["issue"]]
        return " ".join(["No match.", *warnings])
    if "modifierExtension" in patient:
        return "A false identity."

    name = patient.get("name", [{}])[0].get("text", "No name")
    label = postal_label(patient)
    if any(coding["code"] == "REDACTED" for coding in patient["meta"].get("security", [])):
        # Such a person can still get post, through the police's forwarding box.
        forwarding = f" Post to: {label}" if label else ""
        return f"{name}: the address is protected. Erase any that you have stored.{forwarding}"
    return f"{name}: {label or 'no postal address.'}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Looks people up in a running sandbox.")
    parser.add_argument("numbers", nargs="+", help="fødselsnummer or D-nummer")
    parser.add_argument("--url", default="http://127.0.0.1:8080")
    arguments = parser.parse_args()
    url = arguments.url.rstrip("/")
    try:
        client = register_with(url)
        for number in arguments.numbers:
            print(describe(client, url, number))
    except URLError as error:
        sys.exit(f"No answer ({error.reason}). Is a sandbox running at {url}?")
