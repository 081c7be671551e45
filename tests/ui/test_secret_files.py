import os
from pathlib import Path

import pytest
from streamlit import config

from facloc import InputError
from facloc.ui.frame.access import allowed_list, check_access
from tests.ui.test_access import AUTH, AUTH_ONLY, LIST_ONLY, SIGN_IN

UNRELATED = '[weather]\nkey = "abc"\n'
SECRETS, SETTINGS = ".streamlit/secrets.toml", ".streamlit/config.toml"


def write(folder, files):
    """A `Path` as the content makes a link to it."""
    for name, content in files.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Path):
            path.symlink_to(content)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())


def naming(*paths):
    return {SETTINGS: f"[secrets]\nfiles = {list(paths)}"}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Has Streamlit parse its settings among these files, with `user` as the home folder and the script in `app`."""

    def among(files):
        write(tmp_path, files)
        monkeypatch.chdir(tmp_path)
        for name in ("HOME", "USERPROFILE"):
            monkeypatch.setenv(name, str(tmp_path / "user"))
        monkeypatch.setattr(config, "_main_script_path", str(tmp_path / "app" / "app.py"))
        monkeypatch.setattr(config, "_config_options", None)

    return among


@pytest.mark.parametrize("folder", ["user", ".", "app"])
@pytest.mark.parametrize("named", [False, True])
def test_secrets_or_settings_that_name_them_count_in_each_folder(start, folder, named):
    files = naming("named.toml") if named else {SECRETS: SIGN_IN}
    start({f"user/{SECRETS}": UNRELATED, "named.toml": SIGN_IN} | {f"{folder}/{name}": files[name] for name in files})
    assert check_access("0.0.0.0", public=False) == "Sign-in is on, for example.com."


def test_sign_in_may_be_spread_over_several_files(start):
    start(naming("a.toml", "b.toml", "c.toml") | {"a.toml": AUTH_ONLY, "b.toml": LIST_ONLY, "c.toml": UNRELATED})
    assert allowed_list() == ["example.com"]


def test_sign_in_may_be_a_folder_of_secrets(start):
    auth = {f"mounted/auth/{key}": value for key, value in AUTH.items()}
    start(naming("mounted") | auth | {"mounted/facloc/allowed": "example.com\nguest@example.org\n"})
    assert allowed_list() == ["example.com", "guest@example.org"]


def test_a_list_that_is_written_again_or_replaced_by_an_older_file_holds_at_once(start, tmp_path):
    start({SECRETS: SIGN_IN, "prepared.toml": SIGN_IN.replace("example.com", "example.net")})
    assert allowed_list() == ["example.com"]
    (tmp_path / SECRETS).unlink()
    with pytest.raises(InputError, match="Sign-in has gone"):
        allowed_list()
    write(tmp_path, {SECRETS: SIGN_IN.replace("example.com", "example.org")})
    assert allowed_list() == ["example.org"]
    os.utime(tmp_path / "prepared.toml", (0, 0))
    (tmp_path / "prepared.toml").replace(tmp_path / SECRETS)
    assert allowed_list() == ["example.net"]


def test_sign_in_in_a_file_that_is_not_read_does_not_count(start):
    start(naming("named.toml") | {"named.toml": UNRELATED, SECRETS: SIGN_IN})
    with pytest.raises(InputError, match=r"Sign-in is off: there is no \[auth\] in named.toml"):
        check_access("0.0.0.0", public=False)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        (naming("gone.toml"), "gone.toml, which does not exist"),
        (naming("a.toml", "gone") | {"a.toml": UNRELATED}, "gone, which does not exist"),
        (naming("a.toml") | {"a.toml": ""}, "there are none"),
        (naming("mounted") | {"mounted/..data/key": ""}, "there are none"),
        (naming(), "there are none"),
        (naming("a.txt") | {"a.txt": SIGN_IN}, "cannot be read"),
        ({SECRETS: SIGN_IN.encode("utf-16")}, "cannot be read"),
        ({f"{SECRETS}/inside": ""}, "cannot be read"),
        ({SECRETS: Path("gone.toml")}, "leads nowhere"),
        ({".streamlit": Path("gone")}, "leads nowhere"),
        ({SETTINGS: '[secrets]\nfiles = ["a.toml"'}, "may say where the secrets are"),
        ({SETTINGS: '[secrets]\nfiles = "a.toml"'}, "needs a list"),
        ({SETTINGS: '[secrets]\nfile = ["a.toml"]'}, "takes only files, not file"),
    ],
)
def test_any_doubt_stops_even_a_public_server(start, files, reason):
    start(files)
    with pytest.raises(InputError, match=reason):
        check_access("localhost", public=True)
