import shutil
from urllib.parse import parse_qs, urlsplit

import pytest
from pptx import Presentation

from facloc.errors import InputError
from facloc.store.database import Database
from facloc.store.long_links import LONGEST, LongLinks
from facloc.store.snapshots import Snapshots
from tests.cli.test_solve import facloc
from tests.samples import DATA
from tests.ui.driving import address, open_app, said

LONG = "https://example.com/facloc/compare?" + "&".join(f"close=Le%C3%B3n+{number}" for number in range(200))


def test_only_a_long_link_is_stored_and_always_under_the_same_id(home):
    links = LongLinks(Database(home), Snapshots())
    assert links.shortened(LONG[:LONGEST]) == LONG[:LONGEST] and not home.exists()
    short = links.shortened(LONG)
    assert short == links.shortened(LONG) and short.startswith("https://example.com/facloc/compare?link=")
    assert links.open(short.rpartition("=")[2]) == parse_qs(urlsplit(LONG).query)


def test_long_links_count_towards_the_quota(home):
    with pytest.raises(InputError, match="nothing was stored"):
        LongLinks(Database(home), Snapshots(quota_bytes=1000)).shortened(LONG)


def test_a_link_stored_by_version_three_opens(home):
    home.mkdir()
    shutil.copy(DATA / "stored" / "version3.db", home / "facloc.db")
    assert LongLinks(Database(home), Snapshots()).open("967c511db3bea73f0e785830e92ce91a")["close"][199] == "León 199"


def test_slides_for_a_long_scenario_link_to_it_by_id(tmp_path):
    names = [f"{'Shop with a very long name ' * 4}{number}" for number in range(24)]
    (tmp_path / "shops.csv").write_text(
        "name,x,y,demand\n" + "".join(f"{name},{x},{x % 5},1\n" for x, name in enumerate(names))
    )
    closed = [flag for name in names[2:] for flag in ("--close", name)]
    facloc("export", tmp_path / "shops.csv", "--max-sites", "1", *closed, "--no-curves", "--to", tmp_path / "a.pptx")
    shapes = Presentation(tmp_path / "a.pptx").slides[0].shapes
    [link] = [link for shape in shapes if (link := shape.click_action.hyperlink.address)]
    assert len(link) < 100
    assert sorted(address(open_app(moves=None, link=link.rpartition("=")[2]))["close"]) == sorted(names[2:])


def test_an_unknown_id_is_explained():
    assert "keeps no scenario for this link" in said(open_app(link="0" * 32))
