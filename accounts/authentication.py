"""Authentication for the API, by the header `Authorization: Token KEY` or `Bearer KEY`."""

from typing import Any

from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox import auth
from rest_framework.authentication import get_authorization_header
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

HOW_TO_SEND = "Send “Authorization: Token KEY”, with a token from your account page."

_OUR_SCHEMES = (b"token", b"bearer")
# A proxy in front of the portal may ask for a login of its own, and pass the header on.
_PROXIES_SCHEMES = (b"basic", b"digest", b"negotiate", b"ntlm")


class TokenAuthentication(auth.TokenAuthentication):  # type: ignore[misc]
    """Knox's token authentication, made to take `Bearer` and to refuse what is malformed."""

    def authenticate(self, request: Request) -> Any:
        """Return the user and the stored token of `request`, or None if it sends no token.

        A mistyped header gets a 401. Taken for no token, it would list the public datasets alone.
        """
        words = get_authorization_header(request).split()
        if not words or words[0].lower() in _PROXIES_SCHEMES:
            return None
        if len(words) != 2 or words[0].lower() not in _OUR_SCHEMES:
            raise AuthenticationFailed(HOW_TO_SEND)
        return self.authenticate_credentials(words[1])

    def authenticate_credentials(self, token: bytes) -> Any:
        """Return the user and the stored token for the key `token`, or refuse the key."""
        # Knox crashes on a key that is not UTF-8, such as one pasted with its curly quotes.
        if not token.isalnum():
            raise AuthenticationFailed("Invalid token.")
        return super().authenticate_credentials(token)


class TokenScheme(KnoxTokenScheme):  # type: ignore[no-untyped-call]
    """Describes `TokenAuthentication` in the OpenAPI schema."""

    target_class = "accounts.authentication.TokenAuthentication"
    name = "token"
