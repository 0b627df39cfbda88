"""References to last year's filing."""

from ..expressions import Ref
from ..filing import Cell, Filing
from .binding import bind
from .clauses import Says, clauses_of
from .index import Index
from .locating import Here
from .plans import Unbound
from .syntax import Remote


def prior_year_figure(prior: Filing, filing: Filing, cell: Cell) -> Cell | None:
    """The figure of `prior` that the "Prior Year" reference beside `cell` names, if it names one."""
    row = filing.row_of(cell)
    cited = [clause.node for clause in clauses_of(row.reference) if clause.says is Says.PRIOR_YEAR and clause.node]
    if len(cited) != 1:
        return None
    node = cited[0] if isinstance(cited[0], Remote) else Remote(cell.exhibit, None, cited[0])
    sheet = Index(filing).sheets[cell.exhibit]
    position = sheet.position_of(cell)
    try:
        plans = bind(node, Here(Index(prior), sheet, position, cell.column))
    except Unbound:
        return None
    named = [plan.expression() for plan in plans if plan.sure or plan.spots[plan.used[0]].column == cell.column]
    return prior.cells[named[0].address] if named and isinstance(named[0], Ref) else None
