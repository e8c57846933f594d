"""Files that are refused before any database is touched."""

import pytest
from django.core.management import CommandError, call_command

from operations.backups import files
from tests.backups.installations import FIXTURE


def refusal(path):
    with pytest.raises(CommandError) as caught:
        call_command("restore", str(path))
    assert caught.value.returncode == 2
    return str(caught.value)


def test_every_changed_byte_and_every_cut_is_noticed(tmp_path):
    path = tmp_path / "file"
    files.write(path, [{"a": 1}])
    whole = path.read_bytes()
    for at in range(len(whole)):
        for bad in (
            whole[:at],
            whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :],
            whole + b"x",
        ):
            path.write_bytes(bad)
            with pytest.raises(files.Refused), files.read(path):
                pass


def test_what_is_no_backup_is_refused(tmp_path):
    assert "Cannot read" in refusal(tmp_path / "absent")
    assert "Cannot read" in refusal(tmp_path)
    (tmp_path / "rooms.csv").write_text("room,capacity\n")
    assert "not a Fairhall backup" in refusal(tmp_path / "rooms.csv")
    files.write(tmp_path / "hollow", [])
    assert "damaged" in refusal(tmp_path / "hollow")


def test_a_backup_from_a_newer_release_asks_for_an_upgrade(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"Fairhall backup, format 99, and who knows what")
    assert "format 99" in refusal(path) and "Upgrade Fairhall" in refusal(path)
    with files.read(FIXTURE) as records:
        heading = next(records)
    files.write(path, [heading | {"fairhall": "9.0", "migrations": [["rounds", "9999_later"]]}])
    assert "(rounds.9999_later). It was made by Fairhall 9.0; upgrade" in refusal(path)


def test_a_failed_backup_leaves_the_earlier_one(tmp_path):
    def until_the_disk_is_full():
        yield {}
        raise OSError(28, "No space left on device")

    path = tmp_path / "file"
    path.write_bytes(FIXTURE.read_bytes())
    with pytest.raises(files.Refused, match="No space left"):
        files.write(path, until_the_disk_is_full())
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == FIXTURE.read_bytes()


def test_a_backup_replaces_nothing_but_a_backup(tmp_path):
    (tmp_path / "secret-key").write_text("precious")
    for path in (tmp_path, tmp_path / "secret-key"):
        with pytest.raises(files.Refused, match="is not a Fairhall backup"):
            files.write(path, [])
    with pytest.raises(files.Refused, match="Cannot write"):
        files.write(tmp_path / "absent" / "file", [])
