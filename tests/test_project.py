"""The project as a new user meets it: installed elsewhere, and through the README."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest

FOLDERS = ("archive", "extract", "model", "reconcile", "report")


def test_the_listed_packages_are_the_folders(root):
    listed = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    found = {path.parent.relative_to(root).parts for folder in FOLDERS for path in (root / folder).rglob("*.py")}
    assert set(listed) == {"tieout", *(".".join(("tieout", *parts)) for parts in found)}
    assert {path.name for path in root.glob("*.py")} == {"__init__.py", "cli.py"}


def test_installed_from_a_git_url_it_reviews_outside_the_checkout(root, program, tmp_path):
    git = program("git")
    source, site = tmp_path / "some name", tmp_path / "site"
    shutil.copytree(root, source, ignore=shutil.ignore_patterns(".*", "out", "build", "__pycache__", "*.egg-info"))
    for step in ("init -q", "add .", "-c user.name=test -c user.email=test@example.invalid commit -qm copy"):
        subprocess.run([git, *step.split()], cwd=source, check=True)
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation", "--target", site]
    subprocess.run([*install, f"git+{source.as_uri()}"], check=True)

    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}, "capture_output": True, "text": True}
    assert (
        str(site) in subprocess.run([sys.executable, "-c", "import tieout; print(tieout.__file__)"], **options).stdout
    )
    done = subprocess.run(
        [site / "bin" / "tieout", "review", root / "samples" / "mpd-2022.txt", "-o", "out"], **options
    )
    assert (done.returncode, "11,960" in done.stdout) == (0, True), done.stderr

    def data_files(top):
        files = (path for folder in FOLDERS for path in (top / folder).rglob("*.*"))
        return {path.relative_to(top) for path in files if path.suffix != ".pyc"}

    assert data_files(site / "tieout") == data_files(source)


def sessions(text):
    """Each `$ tieout` command in a console block, with the lines shown under it."""
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        yield from re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "docs/check.md", "docs/compare.md"])
def test_the_commands_shown_print_what_is_shown(root, run, tmp_path, page):
    shutil.copytree(root / "samples", tmp_path / "samples")
    found = list(sessions((root / page).read_text(encoding="utf-8")))
    assert found
    for command, shown in found:
        done = run(*shlex.split(command)[1:], cwd=tmp_path, env=os.environ | {"COLUMNS": "100"})
        printed = " ".join((done.stdout + done.stderr).split())
        assert done.returncode in (0, 1), done.stderr
        for part in re.split(r"^ *\.\.\.$", shown, flags=re.MULTILINE):
            assert " ".join(part.split()) in printed


def test_links_in_the_manual_lead_somewhere(root):
    pages = [root / "README.md", *(root / "docs").glob("*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
