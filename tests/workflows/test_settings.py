"""Users' YAML files, --config-dir and sweeps, on their way to a command's settings."""

import io
from pathlib import Path

import pytest
from omegaconf import OmegaConf

from sunvane import SunvaneError
from sunvane._yaml import read_yaml
from sunvane.cli import main
from sunvane.workflows import size, train
from sunvane.workflows.config import jobs, own_folder, settings, using_own_folder

pytestmark = pytest.mark.usefixtures("quick_commands")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text, encoding="utf-8"):
    file = Path(name)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding=encoding)
    return file


def ten_levels(line):
    """Each level holds the one before ten times."""
    return "\n".join(["a0: &a0 [x, x]", *(line(level, level - 1) for level in range(1, 11))])


ABSURD = {
    "aliases": ten_levels(lambda this, last: f"a{this}: &a{this} [{', '.join([f'*a{last}'] * 10)}]"),
    "merges": ten_levels(lambda this, last: f"a{this}: &a{this} {{<<: [{', '.join([f'*a{last}'] * 10)}]}}"),
    "references in text": ten_levels(lambda this, last: f"a{this}: '{f'${{a{last}}}' * 10}'"),
    "references in lists": ten_levels(lambda this, last: f"a{this}: {[f'${{..a{last}}}'] * 10}"),
    "nesting": "a: " + "[" * 5000 + "]" * 5000,
    "nesting by aliases": "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(100)),
    "size": "# padding\n" * 200_000,
    "one value": "a: " + "1:" * 100_000 + "1",
}


@pytest.mark.parametrize("kind", ABSURD)
@pytest.mark.parametrize(
    "command",
    [
        "size case=mine/model/absurd.yaml",
        "study mine/model/absurd.yaml",
        "train experiment=mine/model/absurd.yaml",
        "train --config-dir mine model=absurd",
        "train --config-dir mine model=including",
    ],
)
def test_an_absurd_file_is_refused_with_its_limit(kind, command, capsys):
    write("mine/model/absurd.yaml", ABSURD[kind])
    write("mine/model/including.yaml", "defaults: [absurd]")
    assert main(command.split()) == 2
    [message] = capsys.readouterr().err.splitlines()
    assert "absurd.yaml" in message and "over the limit of" in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("seed: &a [*a]", "line 1: *a must come after the end of &a"),
        ("seed: ${horizon}\nhorizon: ${seed}", "refers to itself"),
        ("seed: ${${horizon}}", "cannot be followed"),
        ("seed: 1\nhorizon: 1\nseed: 2", "line 3: found duplicate key seed"),
        ("site:\n\tlatitude: 4", "line 2: it is indented with a tab"),
        ("```yaml\nseed: 1\n```", "line 1: ``` marks code"),
        ("seed: 1\n# São João", "not UTF-8 text, from line 2"),
        ("[1, 2]", "must hold keys"),
        ("seed:1", "must hold keys"),
    ],
)
def test_a_mistake_in_a_file_is_named(text, cause):
    write("odd.yaml", text, "cp1252")
    with pytest.raises(SunvaneError) as raised:
        settings("train", train.Config, {"experiment": "odd.yaml"})
    assert cause in str(raised.value)


def test_values_are_read_as_omegaconf_reads_them():
    text = "a: [1e3, 1.5E-2, -2e+1, '1e3', 1_000, e3, 2020-01-31, yes, null, .inf]\nb: &b {x: 1}\nc: {<<: *b, x: 2}"
    content = read_yaml(write("values.yaml", text), "values")
    assert repr(content) == repr(OmegaConf.to_container(OmegaConf.load(io.StringIO(text))))


def test_a_year_of_hours_fits_in_a_file():
    hours = [hour / 8 for hour in range(8760)]
    assert read_yaml(write("year.yaml", f"load: {hours}"), "year") == {"load": hours}


def test_plain_references_are_followed(monkeypatch):
    monkeypatch.setenv("STATION", "Kudat")
    write("mine.yaml", "horizon: 3\nseed: ${horizon}\ndata: {station: '${oc.env:STATION}', path: '${.station}.csv'}")
    config = settings("train", train.Config, {"experiment": "mine.yaml"})
    assert (config.seed, config.data.path) == (3, "Kudat.csv")


def test_a_reference_may_have_a_default_or_decode_a_variable(monkeypatch):
    monkeypatch.setenv("AHEAD", "3")
    write("mine.yaml", "horizon: ${oc.decode:${oc.env:AHEAD}}\nseed: ${oc.select:no_such_key,7}")
    config = settings("train", train.Config, {"experiment": "mine.yaml"})
    assert (config.horizon, config.seed) == (3, 7)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_config_dir_serves_all_settings_of_the_running_command(encoding):
    write("mine/model/line.yaml", "name: ridge", encoding)
    write("mine/experiment/far.yaml", "# @package _global_\ndefaults: [override /model: line]\nhorizon: 5", encoding)
    with using_own_folder(Path("mine")):
        assert own_folder() == Path("mine")
        config = settings("train", train.Config, {"experiment": "far"})
    assert (config.model.name, config.horizon, own_folder()) == ("ridge", 5, None)


def test_a_config_that_includes_itself_is_refused(capsys):
    write("mine/model/loop.yaml", "defaults: [loop]")
    assert main(["train", "--config-dir", "mine", "model=loop"]) == 2
    assert "includes itself" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("seed=range(0,1000000000)", "limit of 10,000"),
        ("seed=shuffle(range(0,1000000000))", "limit of 10,000"),
        ("interval=range(0,1,1e-12)", "limit of 10,000"),
        ("seed=range(100) horizon=range(100) model=ridge,anfis", "limit of 10,000"),
        ("seed=range(0,1,0)", "never ends"),
        ("seed=range(3,1)", "no values"),
        ("workers=1000000000", "from 1 to 1024"),
        ("workers=0", "from 1 to 1024"),
    ],
)
def test_an_absurd_sweep_is_refused(keys, cause, capsys):
    assert main(["train", "-m", *keys.split()]) == 2
    assert cause in capsys.readouterr().err


def test_a_sweep_has_a_folder_for_each_combination():
    swept = jobs("train", train.Config, ["seed=range(2)", "model=ridge,anfis", "out=runs"], sweep=True)
    assert [Path(config.out).name for _, config in swept] == ["0_0_ridge", "1_0_anfis", "2_1_ridge", "3_1_anfis"]


@pytest.mark.parametrize(
    "keys",
    [
        {"case.battery.kinetic.capacity_ratio": 0.4, "case.battery.kinetic.rate_constant": 0.8},
        {"case.battery.kinetic": {"capacity_ratio": 0.4, "rate_constant": 0.8}},
    ],
)
def test_a_section_that_a_case_leaves_out_can_be_given_by_keys(keys):
    kinetic = settings("size", size.Config, keys).case.battery.kinetic
    assert (kinetic.capacity_ratio, kinetic.rate_constant) == (0.4, 0.8)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"case.turbine": None, "case.turbine.size": 1}, "case.turbine is null"),
        ({"case.battery.kinetic.capacity_ratio": 0.4}, "rate_constant is needed"),
    ],
)
def test_half_a_section_is_named(keys, named):
    with pytest.raises(SunvaneError, match=named):
        settings("size", size.Config, keys)
