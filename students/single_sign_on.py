"""Signing in at the university's OpenID Connect provider, which only has to prove an address."""

import logging
from collections.abc import Mapping
from typing import Any, NoReturn

from allauth.account.utils import get_next_redirect_url, perform_login
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter, get_adapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.openid_connect import views as allauth
from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from students.access import user_of_address

logger = logging.getLogger(__name__)

_PROVIDER_FAULTS = (OSError, KeyError)  # it does not answer, or its answer lacks a part


@login_not_required
def start(request: HttpRequest) -> Any:
    """A link leads here. After a form, the CSP would have to name every host on the way."""
    providers = get_adapter().list_providers(request)
    if not providers:
        raise Http404
    try:
        return providers[0].redirect(request, "login", get_next_redirect_url(request))
    except _PROVIDER_FAULTS as error:
        return _failure(request, error)


@login_not_required
def finish(request: HttpRequest, provider_id: str) -> Any:
    try:
        return allauth.callback(request, provider_id)
    except _PROVIDER_FAULTS as error:
        return _failure(request, error)


class ProviderAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        """Decide by the address each time, so that nobody signs up and nothing is linked."""
        email = _vouched_address(sociallogin.account.extra_data)
        user = user_of_address(email) if email else None
        logout(request)
        if user is None:
            page = render(request, "socialaccount/refused.html", {"email": email}, status=403)
        else:
            page = perform_login(request, user, redirect_url=sociallogin.get_redirect_url(request))
        raise ImmediateHttpResponse(page)

    def on_authentication_error(self, request: HttpRequest, *args: Any, **kwargs: Any) -> NoReturn:
        raise ImmediateHttpResponse(_failure(request, kwargs.get("exception")))


def _vouched_address(answers: Mapping[str, Mapping[str, Any]]) -> str | None:
    sources = [answers[name] for name in ("userinfo", "id_token") if name in answers]
    if len({claims.get("sub") for claims in sources}) != 1:
        return None
    email = next((claims["email"] for claims in sources if claims.get("email")), None)
    if not isinstance(email, str) or not email.isascii():  # other letters can fold into ASCII
        return None
    verdicts = {
        str(claims["email_verified"]).lower()
        for claims in sources
        if claims.get("email") == email and "email_verified" in claims
    }
    vouched = verdicts == {"true"} if verdicts else settings.OIDC_TRUST_EMAIL
    return email if vouched else None


def _failure(request: HttpRequest, error: Exception | None) -> HttpResponse:
    if error:
        logger.warning("Signing in with OpenID Connect failed: %r", error)
    return render(request, "socialaccount/failed.html", status=502 if error else 401)
