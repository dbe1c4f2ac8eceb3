"""A module per command: settings in, files and an MLflow run out.

Command `X` is `conf/X.yaml` (defaults, with the comments that `--help` shows) and `workflows/X.py`, which defines

- `Config`, a dataclass that types every key, with `out: str | None` if the command writes files;
- `run(config)`, which does its work inside `_run.recording` and prints with `_console.print_table`.
"""
