import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from facloc.ui.downloads import GRACE_SECONDS, linger


def test_buttons_and_files_go_a_while_after_their_last_use():
    storage, now = MemoryMediaFileStorage("/media"), 0
    files = MediaFileManager(storage)
    linger(files, lambda: now)
    button = files.add_deferred(lambda: b"plan", "text/csv", "1.0", "plan.csv")
    files.remove_orphaned_files()

    now += 10 * GRACE_SECONDS  # the page lay open, and is now redrawn
    files.clear_session_refs()
    files.remove_orphaned_files()
    name = files.execute_deferred(button).removeprefix("/media/")
    for _ in range(3):
        files.remove_orphaned_files()
    assert storage.get_file(name).content == b"plan"

    now += GRACE_SECONDS
    for _ in range(2):
        files.remove_orphaned_files()
    with pytest.raises(MediaFileStorageError):
        files.execute_deferred(button)
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)
