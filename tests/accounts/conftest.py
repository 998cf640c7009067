import re

import pytest
from django.test import Client


@pytest.fixture
def log_in(users):
    """Post the login form from a new browser, and return the answer."""

    def post(username, password, address="127.0.0.1", **headers):
        fields = {"username": username, "password": password}
        return Client(REMOTE_ADDR=address).post("/login/", fields, headers=headers)

    return post


@pytest.fixture
def link_in():
    def path(text):
        return re.search(r"http://testserver(/(?:join|reset)/[\w/-]+)", text)[1]

    return path


@pytest.fixture
def with_token():
    return lambda key: Client(headers={"Authorization": f"Token {key}"})
