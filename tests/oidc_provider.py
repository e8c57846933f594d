"""A mock OpenID Connect provider on a free port of loopback."""

import base64
import hashlib
import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

CLIENT_ID, CLIENT_SECRET = "fairhall", "a made-up secret that is long enough to sign with"


class Handler(BaseHTTPRequestHandler):
    """Vouches for the server's `claims` at once, or cancels if there are none."""

    def do_GET(self):
        provider, address = self.server, urlsplit(self.path)
        if address.path == "/.well-known/openid-configuration":
            parts = ["authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri"]
            self.answer({"issuer": provider.url} | {p: f"{provider.url}/{p}" for p in parts})
        elif address.path == "/authorization_endpoint":
            # Real providers pass the browser on to hosts that no setting names.
            self.send_on(f"http://localhost:{provider.server_port}/login?{address.query}")
        elif address.path == "/login":
            provider.asked = asked = dict(parse_qsl(address.query))
            result = {"code": "granted"} if provider.claims else {"error": "access_denied"}
            self.send_on(f"{asked['redirect_uri']}?{urlencode(result | {'state': asked['state']})}")
        elif self.headers["Authorization"] == "Bearer access":
            self.answer({"sub": "someone"} | provider.claims)
        else:
            self.answer({}, 401)

    def do_POST(self):
        provider = self.server
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        digest = hashlib.sha256(sent["code_verifier"].encode()).digest()
        challenge = base64.urlsafe_b64encode(digest).decode().rstrip("=")
        if (sent["client_secret"], challenge) != (CLIENT_SECRET, provider.asked["code_challenge"]):
            self.answer({"error": "invalid_grant"}, 400)
            return
        claims = {"iss": provider.url, "aud": CLIENT_ID, "sub": "someone", "exp": time.time() + 600}
        token = jwt.encode(claims | provider.token_claims, CLIENT_SECRET)
        self.answer({"access_token": "access", "token_type": "Bearer", "id_token": token})

    def answer(self, content, status=200):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def send_on(self, location):
        self.send_response(302)
        self.send_header("Location", location)
        self.end_headers()

    def log_message(self, *args):
        pass


@contextmanager
def oidc_provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as provider:
        provider.url = f"http://127.0.0.1:{provider.server_port}"
        provider.claims, provider.token_claims = {}, {}
        provider.environment = {
            "FAIRHALL_OIDC_URL": provider.url,
            "FAIRHALL_OIDC_CLIENT_ID": CLIENT_ID,
            "FAIRHALL_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "FAIRHALL_OIDC_NAME": "Campus ID",
        }
        threading.Thread(target=provider.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
