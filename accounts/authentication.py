"""Authentication for the API, by the header `Authorization: Token KEY`."""

from typing import Any

from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox import auth
from rest_framework.exceptions import AuthenticationFailed


class TokenAuthentication(auth.TokenAuthentication):  # type: ignore[misc]
    """Knox's token authentication, made to refuse a malformed key with a 401."""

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
