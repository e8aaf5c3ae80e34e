"""Runs the manual's shell samples, and follows its links.

Usage: python tools/check_manual.py PATH/TO/maybeset

A `console` block is a transcript: `$ ` starts a command, and the other lines are what it prints. A
page's blocks run in order, in one copy of docs/samples.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# `tail -f` would never end.
PRELUDE = 'set -eo pipefail; tail() { cat "${@: -1}"; }\n'


def pages() -> list[Path]:
    names = subprocess.check_output(["git", "ls-files", "*.md"], cwd=ROOT, text=True)
    return [ROOT / name for name in names.splitlines()]


def failed_samples(page: Path, command: Path) -> Iterator[str]:
    environment = {**os.environ, "PATH": f"{command.parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as directory:
        shutil.copytree(ROOT / "docs/samples", directory, dirs_exist_ok=True)
        for block in re.findall(
            r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL
        ):
            lines = block.splitlines(keepends=True)
            script = "".join(line[2:] for line in lines if line.startswith("$ "))
            expected = "".join(line for line in lines if not line.startswith("$ "))
            run = subprocess.run(
                ["bash", "-c", PRELUDE + script],
                cwd=directory,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                check=False,
            )
            if run.returncode != 0 or run.stdout != expected:
                yield f"this sample\n{block}exited with {run.returncode}, and printed\n{run.stdout}"


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[str]:
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link {link} leads nowhere"


def main() -> None:
    command = Path(sys.argv[1]).resolve()
    faults = [
        f"{page.relative_to(ROOT)}: {fault}"
        for page in pages()
        for fault in [*failed_samples(page, command), *broken_links(page)]
    ]
    if faults:
        sys.exit("\n".join(faults))
    print("the manual's shell samples run, and its links lead somewhere")


if __name__ == "__main__":
    main()
