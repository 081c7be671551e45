import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from facloc import InputError
from facloc.store.board_file import read_board, write_board
from facloc.store.boards import Boards, Saved
from facloc.store.database import Database
from facloc.store.snapshots import Snapshots
from tests.samples import line_case, study_of


def boards_in(home, **quota):
    return Boards(Database(home), Snapshots(**quota))


def content(saved):
    return [(entry.name, entry.note, entry.study.case, entry.study.scenario, entry.study.result) for entry in saved]


@pytest.fixture
def entry():
    return Saved("Robert'); DROP TABLE saved; --", "A note", study_of(line_case(), close=["A"], demand={"B": 10}))


def test_a_saved_scenario_comes_back_whole_with_no_solving(home, entry, monkeypatch):
    link = boards_in(home).create([entry])
    monkeypatch.setattr("facloc.solvers.solve.METHODS", {})
    assert content(boards_in(home).open(link).saved) == content([entry])


def test_rename_annotate_delete_and_undo(home, entry):
    boards = boards_in(home)
    link = boards.create([])
    saved_id = boards.add(link, entry)
    boards.rename(link, saved_id, " New  name ")
    boards.annotate(link, saved_id, "Why")
    boards.set_deleted(link, saved_id, True)
    assert boards.open(link).saved == []
    boards.set_deleted(link, saved_id, False)
    assert boards.open(link).saved[0][:2] == ("New name", "Why")


def test_people_saving_at_once_lose_nothing_even_under_one_name(home, entry):
    link = boards_in(home).create([])
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda _: boards_in(home).add(link, entry), range(24)))
    assert len({saved.name for saved in boards_in(home).open(link).saved}) == 24


def test_the_view_only_link_shows_the_board_changes_nothing_and_hides_the_editing_link(home, entry):
    boards = boards_in(home)
    board = boards.open(boards.create([entry]))
    seen, saved_id = boards.open(board.view_link), board.saved[0].id
    assert content(seen.saved) == content(board.saved) and not seen.editable and board.link not in repr(seen)
    for change, arguments in (
        (boards.add, [entry]),
        (boards.rename, [saved_id, "x"]),
        (boards.set_deleted, [saved_id, True]),
    ):
        with pytest.raises(InputError, match="does not allow changes"):
            change(board.view_link, *arguments)


def test_one_boards_link_reaches_nothing_on_another(home, entry):
    boards = boards_in(home)
    mine, theirs = boards.create([]), boards.create([entry])
    boards.set_deleted(mine, boards.open(theirs).saved[0].id, True)
    assert len(boards.open(theirs).saved) == 1
    for guess in ("", "%", "' OR 1=1 --", theirs[:-1]):
        with pytest.raises(InputError, match="no board"):
            boards.open(guess)


def test_a_board_file_imports_again(entry):
    assert content(read_board(write_board([entry, entry._replace(name="Two")]))) == content(
        [entry, entry._replace(name="Two")]
    )


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        (lambda file: file.update(version=99), "newer version"),
        (lambda file: file.pop("cases"), "not a facloc board file"),
        (lambda file: file["scenarios"][0]["result"].update(plants=[]), "does not fit its case"),
        (lambda file: file["scenarios"][0].update(case=5), "does not fit its case"),
    ],
)
def test_a_damaged_board_file_is_refused(entry, damage, named):
    damage(file := json.loads(write_board([entry])))
    with pytest.raises(InputError, match=named):
        read_board(json.dumps(file).encode())
