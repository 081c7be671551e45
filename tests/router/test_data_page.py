import threading

import pytest

from facloc.ui.frame.services import services
from facloc.ui.own_case.routing import ASK
from tests.samples import depot_case, line_case
from tests.ui.driving import address, button, open_app, said, words

USE = "Use them, as a new case"


@pytest.fixture
def link(server, monkeypatch):
    monkeypatch.setenv("FACLOC_ROUTER", server.address)
    return services().cases.add(line_case())


def labels(app):
    return [words(one.label) for one in app.button]


def finished(app):
    [job] = app.session_state["router_job"].values()
    assert job.finished.wait(60)
    return app.run()


def test_only_the_host_can_name_a_router(server, monkeypatch):
    monkeypatch.delenv("FACLOC_ROUTER", raising=False)
    assert ASK not in labels(open_app("data", router=server.address, FACLOC_ROUTER=server.address))


def test_the_answers_become_a_new_case_that_is_solved_without_the_router(server, link):
    server.moved_metres = {(0.3, 40): 2500}
    app = open_app("data", case=link, capture="0.5")
    assert "3 positions will be sent to the server 127.0.0.1" in said(app) and not server.paths
    assert "C by 2.5 km" in said(finished(button(app, ASK).click().run()))
    button(app, USE).click().run()
    kept = services().kept(address(app)["case"])
    assert (kept.case.rows("lanes"), kept.original, address(app)["capture"]) == (9, line_case(), "0.5")
    assert not app.exception and len(server.paths) == 1 and services().kept(link).case == line_case()


def test_the_page_works_meanwhile_and_a_reload_loses_nothing(server, link):
    may_answer = threading.Event()
    server.on_request = may_answer.wait
    try:
        first = button(open_app("data", case=link), ASK).click().run()
        reloaded = open_app("data", case=link)
        assert "Cancel" in labels(first) and "Cancel" in labels(reloaded) and reloaded.metric
    finally:
        may_answer.set()
    assert USE in labels(finished(reloaded)) and len(server.paths) == 1


def test_a_failure_is_shown_and_can_be_tried_again(server, link):
    server.replies = [(404, "Not here", {})]
    app = finished(button(open_app("data", case=link), ASK).click().run())
    assert "Check its address. Nothing was changed." in said(app) and address(app)["case"] == link
    assert USE in labels(finished(button(app, ASK).click().run()))


def test_a_case_that_cannot_be_sent_has_the_reason_instead_of_the_button(link):
    app = open_app("data", case=services().cases.add(depot_case()))
    assert ASK not in labels(app) and "needs latitudes and longitudes" in said(app)
