"""No file of the user's is lost, and our own earlier files are replaced."""

import hashlib
import json
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sunvane import SunvaneError
from sunvane.results import Destination, is_intact, publishing, write_result

OUT = Path("out")
MANIFEST = OUT / ".sunvane-files.json"
YEARS = ["weather.csv", *(f"homer/year_0{year}_wind_m_s.txt" for year in (1, 2, 3))]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(file, text="mine"):
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    Path(file).write_text(text)


def publish(names, text, command="export", out=OUT, writes=None):
    with publishing(out, writes) as draft:
        for name in names:
            write(draft / name, text)
        write_result(draft, command, {"text": text})


def contents(folder=OUT):
    """Of the visible files, with a result.json as the text that it was published with."""
    texts = {}
    for file in folder.rglob("*"):
        name = file.relative_to(folder).as_posix()
        if file.is_file() and not name.startswith((".", "unsaved-")):
            text = file.read_text()
            texts[name] = json.loads(text)["text"] if '"sunvane"' in text else text
    return texts


def whole_set(names, text):
    return dict.fromkeys([*names, "result.json"], text)


def kept_folder(error):
    return Path(str(error.value).rpartition("The new files are in ")[2])


def test_a_rerun_replaces_its_own_files_and_removes_only_its_own_stale_ones():
    publish(YEARS, "old")
    publish(["ranking.csv"], "sized", "size")
    write(OUT / "homer/village.hmr")
    write(OUT / YEARS[2], "edited")
    publish(YEARS[:2], "new")
    others = {"ranking.csv": "sized", "homer/village.hmr": "mine", YEARS[2]: "edited"}
    assert contents() == whole_set(YEARS[:2], "new") | others
    publish(["ranking.csv"], "again", "size")
    assert contents()["ranking.csv"] == "again"


def test_a_folder_that_is_no_longer_written_goes_with_its_files():
    publish(YEARS, "old")
    publish(YEARS[:1], "new")
    assert not (OUT / "homer").exists()


OBSTACLES = {
    "a file": lambda: write(OUT / "weather.csv"),
    "a file in a subfolder": lambda: write(OUT / YEARS[1]),
    "a result.json": lambda: write(OUT / "result.json", '{"format_version": 1, "files": ["weather.csv"]}'),
    "a file where a folder is wanted": lambda: write(OUT / "homer"),
    "a folder where a file is wanted": lambda: write(OUT / "weather.csv/notes.txt"),
    "a link": lambda: (OUT / "weather.csv").symlink_to("../elsewhere/weather.csv"),
    "a broken link": lambda: (OUT / "weather.csv").symlink_to("nowhere"),
    "a link to a folder": lambda: (OUT / "homer").symlink_to("../elsewhere/homer"),
    "an edit": lambda: (publish(YEARS, "old"), write(OUT / YEARS[1], "edited")),
    "a damaged manifest": lambda: (publish(YEARS, "old"), write(MANIFEST, '{"format_version": 1, "entr')),
}


@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_what_is_not_ours_stops_the_work_or_else_the_publishing(obstacle):
    publish(YEARS, "old", out=Path("elsewhere"))
    OUT.mkdir()
    OBSTACLES[obstacle]()
    before = contents()
    with pytest.raises(SunvaneError, match="choose another folder"):
        publish(YEARS, "new", writes=["weather.csv", "homer/year_*.txt"])
    assert not list(OUT.glob("unsaved-*"))
    with pytest.raises(SunvaneError, match="Nothing was changed") as error:
        publish(YEARS, "new")
    assert contents() == before
    assert contents(Path("elsewhere")) == whole_set(YEARS, "old")
    assert contents(kept_folder(error)) == whole_set(YEARS, "new")


def test_a_pattern_without_a_name_does_not_refuse_a_file_that_is_not_written():
    write(OUT / "dem.tif")
    publish(["wind.tif"], "new", writes=["*.tif"])
    assert contents() == whole_set(["wind.tif"], "new") | {"dem.tif": "mine"}
    write(OUT / "wind.tif", "edited")
    with pytest.raises(SunvaneError, match="choose another folder"):
        publish(["wind.tif"], "new", writes=["*.tif"])


def test_a_save_without_a_result_removes_only_what_its_like_left():
    for names in (["model.json", "validation.csv"], ["report.html"], ["model.json"]):
        with publishing(OUT) as draft:
            for name in names:
                write(draft / name)
    assert set(contents()) == {"model.json", "report.html"}


def test_an_input_is_neither_replaced_nor_removed_however_it_is_spelled():
    publish(YEARS, "old")
    Path("link.txt").symlink_to(OUT / YEARS[3])
    destination = Destination(OUT, inputs=[Path("link.txt")])
    with pytest.raises(SunvaneError, match="is an input"):
        publish(YEARS, "new", out=destination)
    publish(YEARS[:2], "new", out=destination)
    assert contents() == whole_set(YEARS[:2], "new") | {YEARS[3]: "old"}


def test_a_manifest_cannot_reach_outside_its_folder():
    publish(YEARS, "old")
    write("outside/notes.txt")
    (OUT / "link").symlink_to("../outside")
    manifest = json.loads(MANIFEST.read_text())
    for name in ("../outside/notes.txt", str(Path("outside/notes.txt").resolve()), "link/notes.txt"):
        manifest["entries"].append({"name": name, "sha256": hashlib.sha256(b"mine").hexdigest(), "command": "export"})
    write(MANIFEST, json.dumps(manifest))
    publish(YEARS, "new")
    assert Path("outside/notes.txt").exists()


def test_folders_inside_each_other_know_each_others_files():
    publish(["steps/read/clean.csv"], "whole", "study")
    publish(["clean.csv"], "step", "inspect", out=OUT / "steps/read")
    publish(["steps/read/clean.csv"], "whole again", "study")
    assert contents()["steps/read/clean.csv"] == "whole again"


@pytest.mark.parametrize("user_has_a_file_inside", [False, True])
@pytest.mark.parametrize("open_file", ["weather.csv", "result.json", "zones.csv"])
def test_a_file_that_is_open_elsewhere_leaves_both_sets_whole(open_file, user_has_a_file_inside, monkeypatch):
    def refusing(move):
        def refuse(source, target, **options):
            if Path(target) == OUT / open_file:
                raise PermissionError(13, "Permission denied")
            return move(source, target, **options)

        return refuse

    new_names = [*YEARS[:2], "zones.csv", "maps/wind.tif"]
    publish([*YEARS, "zones.csv"], "old")
    if user_has_a_file_inside:
        write(OUT / "homer/village.hmr")
    before = contents()
    with monkeypatch.context() as patch, pytest.raises(SunvaneError, match=f"{open_file}: Permission denied") as error:
        patch.setattr(os, "replace", refusing(os.replace))
        patch.setattr(os, "rename", refusing(os.rename))
        publish(new_names, "new")
    assert contents() == before and is_intact(OUT) and not (OUT / "maps").exists()
    assert contents(kept_folder(error)) == whole_set(new_names, "new")


@pytest.mark.parametrize("user_has_a_file_inside", [False, True])
def test_after_a_kill_at_any_moment_the_next_run_succeeds_and_cleans_up(user_has_a_file_inside, monkeypatch):
    """A copy of the folder, made before a change to the disk, is what a kill would have left."""
    copies = []
    is_copying = False

    def copying_first(change):
        def copy_and_change(*arguments, **options):
            nonlocal is_copying
            if not is_copying:
                is_copying = True
                copies.append(shutil.copytree(OUT, Path(f"killed_{len(copies)}")))
                is_copying = False
            return change(*arguments, **options)

        return copy_and_change

    publish(YEARS, "old")
    users_files = {"homer/village.hmr": "mine"} if user_has_a_file_inside else {}
    for name in users_files:
        write(OUT / name)
    with monkeypatch.context() as patch:
        for name in ("rename", "replace", "link", "rmdir"):
            patch.setattr(os, name, copying_first(getattr(os, name)))
        publish(YEARS[:3], "new")

    assert len(copies) > 8
    for copy in copies:
        texts = contents(copy)
        if "result.json" in texts:
            assert set(texts.values()) - {"mine"} == {texts["result.json"]}
        if sys.platform == "linux" and not user_has_a_file_inside:
            assert texts[YEARS[1]] == texts[YEARS[2]]
        publish(YEARS[:2], "next", out=copy, writes=YEARS)
        assert contents(copy) == whole_set(YEARS[:2], "next") | users_files
        assert not list(copy.glob(".sunvane-draft-*/files"))


def test_a_draft_in_use_and_a_folder_that_only_looks_like_one_are_left_alone():
    write(OUT / ".draft-thesis/files/chapter.txt")
    with publishing(OUT) as draft:
        write(draft / "slow.csv", "slow")
        publish(["quick.csv"], "quick")
    assert contents()["slow.csv"] == "slow"
    assert (OUT / ".draft-thesis/files/chapter.txt").exists()


def test_runs_at_the_same_time_all_reach_the_manifest():
    def publish_twice(number):
        for text in ("first", "second"):
            publish([f"{number}.csv", "shared.csv"], f"{text} {number}", f"command {number}", writes=["shared.csv"])

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(publish_twice, range(6)))
    assert is_intact(OUT) and contents()["shared.csv"] == contents()["result.json"]
    names = [f"{number}.csv" for number in range(6)]
    publish(names, "last")
    assert contents().items() >= whole_set(names, "last").items()


def test_a_failed_run_leaves_nothing():
    with pytest.raises(ZeroDivisionError), publishing(OUT) as draft:
        write(draft / "half.csv", str(1 / 0))
    assert not OUT.exists()


def test_a_folder_is_intact_until_a_file_of_the_last_run_changes():
    assert not is_intact(OUT)
    publish(YEARS, "old")
    write(OUT / "notes.txt")
    assert is_intact(OUT)
    write(OUT / YEARS[1], "edited")
    assert not is_intact(OUT)
    (OUT / YEARS[1]).unlink()
    assert not is_intact(OUT)


# Folders of the first release, which have no manifest.


def as_released(texts, command, seconds_ago=3600, **extra_keys):
    heading = {"format_version": 1, "sunvane": "0.1.0", "command": command, "text": "old"}
    listed = {"files": sorted({name.partition("/")[0] for name in texts})}
    result = {key: value for key, value in (heading | listed | extra_keys).items() if value is not None}
    for name, text in (texts | {"result.json": json.dumps(result)}).items():
        write(OUT / name, text)
        written = (OUT / name).stat().st_mtime - seconds_ago
        os.utime(OUT / name, (written, written))


@pytest.mark.parametrize("listed", [{}, {"files": None}, {"files": ["weather.csv", "homer", "notes.txt", "../x"]}])
def test_a_released_result_vouches_for_the_files_of_its_command(listed):
    users_files = {"homer/village.hmr": "mine", "notes.txt": "mine"}
    as_released(dict.fromkeys(YEARS, "old") | users_files, "export", **listed)
    publish(YEARS[:2], "new", writes=YEARS)
    assert contents() == whole_set(YEARS[:2], "new") | users_files


@pytest.mark.parametrize("name", ["weather.csv", "predictions.csv"])
def test_a_released_result_does_not_vouch_for_an_edit_or_for_another_file(name):
    as_released({"weather.csv": "old"}, "export")
    write(OUT / name)
    with pytest.raises(SunvaneError, match=name):
        publish([name], "new")


def test_released_commands_that_shared_a_folder_can_each_run_again():
    trained = {"predictions.csv": "old", "model/model.json": "old"}
    as_released(trained, "train", seconds_ago=9000)
    shutil.copytree(OUT, "mlruns/1/artifacts")
    as_released({"clean.csv": "old", "clean.about.json": '{"format_version": 1}'}, "inspect", seconds_ago=6000)
    as_released({"weather.csv": "old"}, "export")
    destination = Destination(OUT, archive=Path("mlruns"))
    publish(list(trained), "new", "train", destination)
    publish(["clean.csv", "clean.about.json"], "new", "inspect", destination)
    publish(["weather.csv"], "new", "export", destination)
    assert set(contents().values()) == {"new"}


def test_mlflows_copy_shows_an_edit_that_the_times_hide():
    as_released({"predictions.csv": "old"}, "train", run_id="1")
    shutil.copytree(OUT, "mlruns/1/artifacts")
    as_released({"predictions.csv": "edited"}, "train", run_id="1")
    with pytest.raises(SunvaneError, match="edited"):
        publish(["predictions.csv"], "new", "train", Destination(OUT, archive=Path("mlruns")))


@pytest.mark.parametrize("text", ["old", "edited"])
def test_the_stamp_of_a_released_step_vouches_for_what_is_unchanged(text):
    as_released({"clean.csv": "old", "records.png": "old"}, "inspect", seconds_ago=0)
    lines = [f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.name}" for file in sorted(OUT.iterdir())]
    write(OUT / ".inputs", "\n".join(["0" * 64, *lines]))
    write(OUT / "records.png", text)
    write(OUT / "notes.txt")
    publish(["clean.csv"], "new", "inspect")
    survivors = {"records.png": text} if text == "edited" else {}
    assert contents() == whole_set(["clean.csv"], "new") | {"notes.txt": "mine"} | survivors
    assert not (OUT / ".inputs").exists()
