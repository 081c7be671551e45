import os
import subprocess
import sys

import pytest
from streamlit import user_info
from streamlit.testing.v1 import AppTest

from facloc.paths import APP_FOLDER
from facloc.ui.frame import secret_files
from facloc.ui.frame.access import check_access, refusal
from facloc.ui.frame.navigation import PAGES
from facloc.ui.frame.services import services
from tests.samples import line_case
from tests.ui.driving import said

AUTH = dict.fromkeys(("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url"), "set")
AUTH_ONLY = "[auth]\n" + "".join(f'{key} = "{value}"\n' for key, value in AUTH.items())
LIST_ONLY = '[facloc]\nallowed = ["example.com"]\n'
SIGN_IN = AUTH_ONLY + LIST_ONLY


@pytest.mark.parametrize(
    ("user", "admitted"),
    [
        ({"email": "Anyone@Example.com"}, True),
        ({"email": "guest@example.org", "email_verified": True}, True),
        ({"email": "other@example.org"}, False),
        ({"email": "a@notexample.com"}, False),
        ({"email": "a@example.com.example.net"}, False),
        ({"email": "a@example.com@example.net"}, False),
        ({"email": "a@example.com", "email_verified": False}, False),
        ({}, False),
    ],
)
def test_only_whole_addresses_and_domains_on_the_list_enter(user, admitted):
    assert (not refusal(user, ["@example.com", "guest@example.org"], trusts_unverified=True)) == admitted


def test_an_address_must_be_verified_unless_the_host_says_otherwise_and_a_refusal_says_why():
    assert not refusal({"email": "a@example.com", "email_verified": "true"}, ["example.com"])
    assert "verified" in refusal({"email": "a@example.com"}, ["example.com"])
    assert "no email address" in refusal({"email_verified": True}, ["example.com"])


@pytest.fixture
def secrets(tmp_path, monkeypatch):
    file = tmp_path / "secrets.toml"
    monkeypatch.setattr(secret_files, "secret_paths", lambda: [str(file)])
    return file


def opened(page, **query):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=60)
    app.switch_page(f"pages/{page}.py").query_params.update(query)
    return app.run()


@pytest.mark.parametrize("page", PAGES)
def test_sign_in_guards_every_page(secrets, page):
    secrets.write_text(SIGN_IN)
    app = opened(page)
    assert said(app) == "Sign in to facloc" and not app.slider


@pytest.mark.parametrize("half", [AUTH_ONLY, LIST_ONLY, "[facloc]"])
def test_half_a_configuration_lets_nobody_in(secrets, half):
    secrets.write_text(half)
    assert said(opened("plan")).startswith("Sign-in is not set up properly")


def test_a_button_on_the_open_page_of_someone_who_was_removed_does_nothing(secrets, monkeypatch):
    user = {"is_logged_in": True, "email": "planner@example.com", "email_verified": True}
    monkeypatch.setattr(user_info, "_get_user_info", lambda: user)
    secrets.write_text(SIGN_IN)
    link = services().cases.add(line_case())
    app = opened("data", case=link)
    secrets.write_text(SIGN_IN.replace("example.com", "example.org"))
    next(button for button in app.button if button.label == "Delete it for good").click().run()
    assert said(app).startswith("This account has no access")
    assert services().cases.open(link).case == line_case()


@pytest.mark.parametrize(("secrets", "named"), [(None, "--public"), ("[auth", "cannot be read")])
def test_serving_other_machines_without_sign_in_exits_with_2(tmp_path, secrets, named):
    if secrets:
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "secrets.toml").write_text(secrets)
    command, settings = (
        [sys.executable, "-m", "facloc", "app", "--host", "0.0.0.0"],
        os.environ | {"PYTHONPATH": str(APP_FOLDER)},
    )
    run = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True, timeout=60, check=False)
    assert run.returncode == 2 and named in run.stderr


@pytest.mark.parametrize(
    ("host", "public"), [("localhost", False), ("127.0.0.1", False), ("::1", False), ("0.0.0.0", True)]
)
def test_localhost_and_public_need_no_sign_in(host, public):
    assert check_access(host, public).startswith("Sign-in is off")
