"""Signs that are known by their shape. Standing alone, Tesseract makes an S of a `$` and drops the rest."""

from .scans import Pixels


def is_bar(width: int, height: int, letter: float) -> bool:
    return max(1.5 * height, 0.22 * letter) <= width < 1.7 * letter and height <= 0.28 * letter


def sign_of(ink: Pixels, letter: float, raised: float) -> str:
    """The sign that `ink` prints, or "". `raised` is how far its foot is above the baseline, in letters."""
    height, width = ink.shape
    if is_bar(width, height, letter):
        return "-"
    rows, columns = ink.mean(axis=1), ink.mean(axis=0)
    if height < 0.65 * letter and width > 0.4 * letter and rows[height // 2] == 0 and rows.max() > 0.8:
        return "="
    if height < 0.92 * letter and 0.7 < width / height < 1.45:
        if 0.28 < height / letter < 0.65 and raised > 0.3:
            return "*"
        crossed = rows[height // 3 : -height // 3 or None].max(initial=0) > 0.9 and columns.max() > 0.9
        return "+" if crossed and rows[0] < 0.4 > rows[-1] and columns[0] < 0.4 > columns[-1] else ""
    if height < 0.9 * letter:
        return ""
    return "/" if _is_slash(ink) else "$" if _is_dollar(ink, letter) else ""


def _is_slash(ink: Pixels) -> bool:
    height, width = ink.shape
    half, quarter = width // 2, height // 4
    empty = not ink[:quarter, : half - 1].any() and not ink[-quarter:, half + 1 :].any()
    return bool(empty and 0.25 < width / height < 0.6 and ink.mean() < 0.45)


def _is_dollar(ink: Pixels, letter: float) -> bool:
    """Taller than a digit, with a stroke right down its middle that sticks out at both ends."""
    height, width = ink.shape
    if not (1.04 < height / letter < 1.6 and 0.38 < width / height < 0.82):
        return False
    third, half = width // 3, height // 2
    stroke = ink[:, third : width - third].any(axis=1).mean() > 0.85
    curves = all(
        side.any() for rows in (ink[2:half], ink[half:-2]) for side in (rows[:, : third - 1], rows[:, 1 - third :])
    )
    return bool(stroke and curves and max(ink[0].mean(), ink[-1].mean()) < 0.6)
