"""Which tables each kind of result has, for the Python API."""

from collections.abc import Iterable

import pandas as pd

from ..model.errors import TieoutError
from ..model.filing import Filing
from ..model.scenarios import Scenario
from ..reconcile.review import Review
from ..reconcile.years.records import Comparison
from . import documents
from .documents import Document
from .tables import changes_of, frame_of


def _tables(result: Filing | Review | Comparison | Scenario) -> dict[str, Iterable[Document]]:
    match result:
        case Filing():
            return {"cells": documents.extraction(result)["cells"]}
        case Scenario():
            return {"cells": documents.scenario_of(result)["cells"]}
        case Comparison():
            compared = documents.comparison_of(result)
            return {"changes": changes_of(compared), "findings": compared["findings"]}
    reviewed = documents.review_of(result)
    changes = changes_of(reviewed["comparison"]) if result.comparison else ()
    return {name: reviewed[name] for name in ("cells", "findings", "ties")} | {"changes": changes}


def frame_for(result: Filing | Review | Comparison | Scenario, table: str | None) -> pd.DataFrame:
    """With no `table`, the first that the result has."""
    tables = _tables(result)
    if table is not None and table not in tables:
        raise TieoutError(f"A {type(result).__name__} has no table {table!r}. It has: {', '.join(tables)}.")
    return frame_of(tables[table or next(iter(tables))])
