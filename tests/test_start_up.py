import subprocess
import sys

import pytest

HEAVY = {"torch", "sklearn", "mlflow", "matplotlib", "numba"}


@pytest.mark.parametrize(
    ("command", "unneeded"),
    [
        ("train --help", HEAVY | {"pandas"}),
        ("train sead=1", HEAVY),
        ("train model=ridge data.station=mersing", {"torch"}),
    ],
)
def test_a_command_imports_only_what_it_needs(command, unneeded, tmp_path):
    script = f"import sys; from sunvane.cli import main; main({command.split()}); print(*sys.modules)"
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert "sead" in command or "RMSE" in said or "Usage" in said
    assert not unneeded & set(said.splitlines()[-1].split())
