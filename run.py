"""Set up `.venv` in this clone if needed, and run Python there with the given arguments.

python run.py examples/quickstart.py
python run.py -m pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def main(arguments: list[str]) -> int:
    home = Path(os.environ.get("PYMOO_SNS_VENV") or ROOT / ".venv")
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(home, with_pip=True)
    # The quickstart needs no extras, and they take longer to install than all the rest.
    extras = "" if any(Path(a).name == "quickstart.py" for a in arguments) else "[test]"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    stamp = home / f"installed-{digest}{extras}"
    if not stamp.exists():
        print(f"Installing pymoo-sns{extras} into {home}", file=sys.stderr, flush=True)
        install = [python, "-m", "pip", "install", "-q", "--no-compile", "-e", f".{extras}"]
        if status := subprocess.call(install, cwd=ROOT):
            return status
        stamp.touch()
    return subprocess.call([python, *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
