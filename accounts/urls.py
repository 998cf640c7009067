"""The routes of the account pages."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from accounts.throttles import LoginThrottle, ResetThrottle, throttled
from accounts.views import account, entering, invitations, local, organisations

urlpatterns = [
    path("login/", throttled(LoginThrottle)(entering.Login.as_view()), name="login"),
    path("enter/<slug:key>/", local.enter, name="enter"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("join/<slug:key>/", throttled(LoginThrottle)(entering.invitation), name="invitation"),
    path("reset/", throttled(ResetThrottle)(entering.AskForReset.as_view()), name="reset"),
    path(
        "reset/<slug:uidb64>/<slug:token>/", entering.ResetPassword.as_view(), name="reset-password"
    ),
    path("account/", account.account, name="account"),
    path(
        "account/password/",
        throttled(LoginThrottle)(entering.ChangePassword.as_view()),
        name="change-password",
    ),
    path("account/tokens/", account.new_token, name="token-new"),
    path("account/tokens/<slug:prefix>/revoke/", account.revoke_token, name="token-revoke"),
    path("administrators/", organisations.people, name="administrators"),
    path("organisations/", organisations.organisations, name="organisations"),
    path("organisations/<slug:slug>/", organisations.people, name="organisation"),
    path("organisations/<slug:slug>/rename/", organisations.rename, name="organisation-rename"),
    path("invitations/<int:pk>/cancel/", invitations.cancel, name="invitation-cancel"),
    path("invitations/<int:pk>/renew/", invitations.renew, name="invitation-renew"),
    path("users/<int:pk>/reset-link/", organisations.reset_link, name="user-reset-link"),
    path("users/<int:pk>/remove/", organisations.remove_user, name="user-remove"),
]
