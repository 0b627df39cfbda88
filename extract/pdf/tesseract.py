"""The Tesseract program: finding it, and getting words from it."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

HOW_TO_INSTALL = (
    "Install Tesseract (Windows: winget install UB-Mannheim.TesseractOCR; macOS: brew install tesseract; "
    "Debian or Ubuntu: sudo apt install tesseract-ocr) and run this again."
)
SECONDS_A_PICTURE = 300


class OcrFailed(Exception):
    """Tesseract is installed but gave no reading. The message says why."""


class Recognised(NamedTuple):
    text: str
    left: int
    top: int
    right: int
    bottom: int
    confidence: float
    """From 0 to 100."""


def tesseract_program() -> str | None:
    """Its Windows installer does not put it on the PATH."""
    roots = (os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"))
    folders = [Path(root, inner, "Tesseract-OCR") for root in roots if root for inner in ("", "Programs")]
    return shutil.which("tesseract") or shutil.which("tesseract", path=os.pathsep.join(map(str, folders)))


def recognise(picture: bytes, only: str = "") -> list[Recognised]:
    """The words of a picture that holds one block of text, of the characters in `only` if it is given."""
    settings = ["tessedit_create_tsv=1", "tessedit_do_invert=0"]
    settings += [f"tessedit_char_whitelist={only} "] if only else []
    command = [tesseract_program() or "tesseract", "stdin", "stdout", "-l", "eng", "--psm", "6", "--dpi", "300"]
    try:
        done = subprocess.run(
            command + [part for setting in settings for part in ("-c", setting)],
            input=picture,
            capture_output=True,
            timeout=SECONDS_A_PICTURE,
            # Its own threads make it several times slower whenever the machine is busy.
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise OcrFailed("Tesseract did not start or did not finish") from error
    if done.returncode:
        said = done.stderr.decode("utf-8", "replace").strip().splitlines()
        raise OcrFailed(f"Tesseract failed ({said[0] if said else f'exit status {done.returncode}'})")
    rows = (line.split("\t") for line in done.stdout.decode("utf-8", "replace").splitlines())
    return [_word(row) for row in rows if len(row) == 12 and row[0] == "5" and row[11].strip()]


def _word(row: list[str]) -> Recognised:
    left, top, width, height = map(int, row[6:10])
    return Recognised(row[11].strip(), left, top, left + width, top + height, float(row[10]))
