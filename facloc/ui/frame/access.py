"""Who gets in. Sign-in is Streamlit's own OpenID Connect, and applies wherever it is configured."""

import ipaddress
import logging
from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from facloc.errors import InputError
from facloc.ui.assets import script
from facloc.ui.frame.secret_files import read_secrets, secret_paths
from facloc.ui.text import plain

_AUTH_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
log = logging.getLogger(__name__)
_has_had_sign_in = False  # not kept in a Streamlit cache, which a viewer can clear


def allowed_list() -> list[str] | None:
    """The addresses and domains that may enter; None if sign-in is not configured.

    Raises `InputError` if it is configured badly, or was configured and no longer is, so that a slip never opens
    the door.
    """
    global _has_had_sign_in
    secrets = read_secrets()
    auth, ours = secrets.get("auth"), secrets.get("facloc")
    if auth is None and ours is None:
        if _has_had_sign_in:
            raise InputError("Sign-in has gone from the secrets. Put it back, or restart to serve without it.")
        return None
    _has_had_sign_in = True
    # In a folder of secrets every value is text, and a subfolder's only file stands for the subfolder.
    allowed = ours.get("allowed") if isinstance(ours, Mapping) else ours
    if isinstance(allowed, str):
        allowed = allowed.replace(",", " ").split()
    if missing := [key for key in _AUTH_KEYS if not (isinstance(auth, Mapping) and auth.get(key))]:
        raise InputError(f"Sign-in is only partly configured: [auth] in secrets.toml lacks {', '.join(missing)}.")
    if not allowed or not isinstance(allowed, list):
        raise InputError('Sign-in needs a list of who may enter, in secrets.toml: [facloc] allowed = ["example.com"].')
    return [str(entry) for entry in allowed]


def _trusts_unverified() -> bool:
    ours = read_secrets().get("facloc")
    return isinstance(ours, Mapping) and str(ours.get("trust_unverified")).strip().lower() == "true"


def refusal(user: Mapping[str, Any], allowed: Sequence[str], trusts_unverified: bool = False) -> str:
    """Why this user may not enter, or nothing. A whole address or a whole domain must match."""
    email, verified = str(user.get("email") or "").lower(), str(user.get("email_verified")).lower()
    if not email:
        return "The sign-in provider gave no email address for this account, and access goes by address."
    names = (email, email.partition("@")[2]) if email.count("@") == 1 and email.isascii() else ()
    if not any(entry.strip().lower().removeprefix("@") in names for entry in allowed):
        return f"{email} is not on this server's list."
    if verified != "true" and not (trusts_unverified and verified == "none"):
        return f"The sign-in provider does not say that it has verified {email}."
    return ""


def may_enter(user: Mapping[str, Any]) -> bool:
    """Whether the secrets, as they are on disk now, let this user in."""
    try:
        allowed = allowed_list()
        return allowed is None or not refusal(user, allowed, _trusts_unverified())
    except InputError:
        return False


def require_access() -> None:
    """Leave a viewer's action undone, and draw their page again, if they may no longer enter.

    A button's callback runs before its page does, and a fragment without its page, so `admit` sees neither.
    """
    is_a_viewer = get_script_run_ctx(suppress_warning=True) is not None
    if is_a_viewer and not may_enter(st.user.to_dict()):
        st.rerun()


def check_access(host: str, public: bool) -> str:
    """Say who gets in. Refuses to serve other machines with no sign-in, unless that is what is wanted."""
    if allowed := allowed_list():
        return f"Sign-in is on, for {', '.join(allowed)}."
    try:
        local = ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = host.lower() == "localhost"
    off = (
        f"Sign-in is off: there is no [auth] in {' or '.join(dict.fromkeys(secret_paths()))}. "
        f"Anyone who can reach {host or 'this machine'} can use the dashboard and store data on it."
    )
    if not (local or public):
        raise InputError(f"{off} Configure sign-in (see docs/hosting.md), or add --public if that is what you want.")
    return off


def admit() -> None:
    """End the page here for anyone who may not see it."""
    try:
        allowed = allowed_list()
    except InputError as error:
        log.error("%s", error)
        st.error(
            "Sign-in is not set up properly, so nobody can enter. The server's log says why.", icon=":material/lock:"
        )
        st.stop()
    if allowed is None:
        return
    signed_in = bool(st.user.get("is_logged_in"))
    script("way_back")(key="way_back", data={"signedIn": signed_in})
    if not signed_in:
        st.title("Sign in to facloc", anchor=False)
        st.button("Sign in", type="primary", icon=":material/login:", on_click=st.login)
        st.stop()
    if why := refusal(st.user.to_dict(), allowed, _trusts_unverified()):
        st.title("This account has no access", anchor=False)
        st.markdown(plain(f"{why} Ask whoever sent you the link."))
        sign_out_button()
        st.stop()


def sign_out_button() -> None:
    """If there is anyone to sign out."""
    if st.user.get("is_logged_in"):
        st.button("Sign out", type="tertiary", icon=":material/logout:", on_click=st.logout)
