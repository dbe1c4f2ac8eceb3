"""Every ratio of docs/performance.md. Takes device=cpu or cuda, and the names of scripts to run only those."""

import platform
import subprocess
import sys
from pathlib import Path

from _device import DEVICE

ON_THE_DEVICE = ("swarm_speed", "mackey_glass", "scaling")
ON_THE_CPU = ("sizing_speed", "adequacy", "reading", "commands")

if __name__ == "__main__":
    print(f"{platform.machine()}, Python {platform.python_version()}, device={DEVICE}")
    for name in [name for name in sys.argv[1:] if "=" not in name] or (*ON_THE_DEVICE, *ON_THE_CPU):
        print(f"\n# {name}", flush=True)
        options = [f"device={DEVICE}"] if name in ON_THE_DEVICE else []
        subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py"), *options], check=True)
