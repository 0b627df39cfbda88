"""Telling a column of references from a column of other text. What they mean is the model's business."""

import re

REFERENCE_WORD = re.compile(r"\b(?:references?|sources?|formulas?|instructions?|page, line)\b|^notes?$", re.IGNORECASE)
_REFERENCE = re.compile(
    r"""\bFF1\b | \bForm\ (?:No\.\ )?1\b | \bp?\d{3}[a-b]?[.:]\d+(?:-\d+)?\.?[a-z]\b
      | \b(?:lines?|ln|l\.)\ ?\d | \b(?:sum|avg|average)\.?\ (?:of\ )?[\[(]?\d | \bnotes?\ \w{1,2}\b
      | \b(?:company|internal)\ records\b | \bWP\ \w | \bat\ \d+(?:\.\d+)?[a-z]\b
      | ^[\[(]*\d+(?:\.\d+)?(?:(?-i:[a-z])\)?$|[a-z]\)?\ ?[-+*/=:]) | ^[a-z]:\ | \bdocket\b | \bExh\.\ \d""",
    re.IGNORECASE | re.VERBOSE,
)


def looks_like_reference(text: str) -> bool:
    return _REFERENCE.search(text) is not None
