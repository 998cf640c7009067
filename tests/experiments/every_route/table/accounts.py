"""Getting in, one's own account, and the administrator's pages."""

from tests.experiments.every_route.rules import (
    ADMIN,
    ANYONE,
    LAB,
    MEMBERS,
    USERS,
    form,
    get,
    page,
    post,
    table,
)

PASSWORD, NEW = "everybody's password", "a wholly new password"
LOGIN = {"username": "lab", "password": PASSWORD}
JOINING = {"username": "new", "email": "new@example.org", "password1": NEW, "password2": NEW}
CHANGING = {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW}
EMAIL = {"email": "lab@example.org"}
CAMPAIGN = {"title": "New", "preset": "p913", "phase": "testing"}
LINES = {"line-TOTAL_FORMS": 1, "line-0-name": "New lab", "line-0-role": "lab"}
RESET_LINK = ("reset user", "reset token")

RULES = table(
    form("login", (), ANYONE, body=LOGIN),
    post("logout", (), ANYONE, changes_nothing=True),
    form("invitation", "invitation key", ANYONE, body=JOINING),
    form("reset", (), ANYONE, body=EMAIL),
    # The link itself only leads on to the form, at an address without the token.
    form("reset-password", RESET_LINK, ANYONE, changes_nothing=True),
    page("api-docs", (), ANYONE),
    get("api-schema", (), ANYONE),
    get("api-unknown", "/api/v1/no-such-route/", ANYONE, status=404),
    get("chart-bundle", (), ANYONE),
    # One's own account.
    form("account", (), USERS, body=EMAIL),
    form("change-password", (), USERS, body=CHANGING),
    post("token-new", (), USERS, body={"name": "laptop", "days": 7}),
    post("token-revoke", "lab's token", LAB),
    # The administrator sets campaigns up, but cannot look into them.
    page("dashboard", (), USERS),
    form("administrators", (), ADMIN, USERS, EMAIL),
    form("organisations", (), ADMIN, USERS, {"name": "New lab"}),
    form("organisation", "lab", ADMIN, USERS, EMAIL),
    post("organisation-rename", "lab", ADMIN, USERS, {"name": "Renamed"}),
    post("invitation-cancel", "invitation", ADMIN, USERS),
    post("invitation-renew", "invitation", ADMIN, USERS),
    post("user-reset-link", "user lab", ADMIN, USERS, changes_nothing=True),
    form("user-remove", "user lab", ADMIN, USERS),
    page("administration", (), ADMIN, USERS),
    form("campaign-new", (), ADMIN, USERS, CAMPAIGN),
    form("campaign-members", "codecs", ADMIN, USERS, {"role-outsider": "ilg"}),
    form("campaign-add-members", "codecs", ADMIN, USERS, LINES),
    form("campaign-edit", "codecs", ADMIN, USERS, {"title": "Renamed"}),
    form("queue", (), ADMIN, USERS),
    page("campaign", "codecs", MEMBERS),
    page("campaign-history", "codecs", MEMBERS),
    get("campaign", "next-round", MEMBERS),
    get("campaign-history", "next-round", MEMBERS),
    get("campaign-history", "validation", MEMBERS),
    get("api-campaigns", (), USERS),
    get("api-campaign", "codecs", MEMBERS),
)
