"""The adapter for Great Expectations: in memory, with no analytics, progress bars or network."""

import logging
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import great_expectations
from great_expectations.core import RunIdentifier
from great_expectations.data_context.types import base
from great_expectations.data_context.types import resource_identifiers as identifiers
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from pandas import DataFrame

from ..model.errors import UnreadableFile
from .suites import Expected

gx: Any = great_expectations
_SHOWN_IN_DOCS = 50
# Its pages take text as Markdown, HTML and a template's `$name`. These look-alikes are none of those.
_INERT = str.maketrans("<>&[]$\"'`*", "‹›＆［］＄”’‘∗")


class Session:
    def __init__(self, suite: Path, site: Path) -> None:
        self._suite, self._site = suite, site
        store = {"class_name": "TupleFilesystemStoreBackend", "base_directory": str(site)}
        builder = {"class_name": "SiteBuilder", "store_backend": store, "show_how_to_buttons": False}
        configuration = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            data_docs_sites={"tieout": builder | {"site_index_builder": {"class_name": "DefaultSiteIndexBuilder"}}},
            analytics_enabled=False,
            progress_bars=base.ProgressBarsConfig(globally=False),
        )
        self._context = gx.get_context(project_config=configuration, mode="ephemeral")
        self._source = self._context.data_sources.add_pandas("archive")
        self._results: dict[str, Any] = {}

    def build(self, expected: Expected) -> Any:
        """One by one, because a suite that is built whole drops a faulty expectation and goes on."""
        try:
            return ExpectationConfiguration(**expected.configuration).to_domain_obj()
        except Exception as error:
            raise self._faulty(expected, str(error)) from None

    def run(self, table: str, frame: DataFrame, expected: Sequence[Expected]) -> list[tuple[bool, dict[str, Any]]]:
        """For each expectation, whether it held, and Great Expectations' result with the rows that failed."""
        built = [self.build(one) for one in expected]
        for one, expectation in zip(expected, built, strict=True):
            expectation.meta = {**(expectation.meta or {}), "number": one.number}
        suite = self._context.suites.add(gx.ExpectationSuite(table, built))
        batches = self._source.add_dataframe_asset(table).add_batch_definition_whole_dataframe(table)
        whole = batches.get_batch({"dataframe": frame}).validate(suite, result_format="COMPLETE")
        self._results[table] = whole
        results = {result.expectation_config.meta["number"]: result for result in whole.results}
        for one in expected:
            if raised := _raised(results[one.number].exception_info):
                raise self._faulty(one, raised)
        return [(bool(results[one.number].success), results[one.number].result) for one in expected]

    def build_docs(self, examples: Mapping[int, Sequence[str]]) -> Path:
        """The site's folder. `examples` name the failures of each expectation, by its number."""
        run = RunIdentifier("validate")
        for table, whole in self._results.items():
            for result in whole.results:
                named = examples[result.expectation_config.meta["number"]][:_SHOWN_IN_DOCS]
                kept = {key: value for key, value in result.result.items() if not isinstance(value, list | dict)}
                listed = {"partial_unexpected_list": list(named)} if named else {}
                result.result = _inert(kept | listed)
            whole.meta["run_id"] = run
            key = identifiers.ValidationResultIdentifier(identifiers.ExpectationSuiteIdentifier(table), run, table)
            self._context.validation_results_store.set(key, whole)
        self._context.build_data_docs()
        return self._site

    def _faulty(self, expected: Expected, why: str) -> UnreadableFile:
        cause = f"expectation {expected.number} cannot be run ({' '.join(why.split())[:300].rstrip('.')})"
        return UnreadableFile(self._suite, cause, "Mend or remove it.")


@contextmanager
def session(suite: Path) -> Iterator[Session]:
    logger = logging.getLogger("great_expectations")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with tempfile.TemporaryDirectory(prefix="tieout-") as site, warnings.catch_warnings(action="ignore"):
            yield Session(suite, Path(site))
    finally:
        logger.setLevel(level)


def _raised(report: Any) -> str | None:
    """It reports one exception, or one for each metric."""
    reports = [report] if "raised_exception" in (report or {}) else (report or {}).values()
    return next((str(one["exception_message"]) for one in reports if one["raised_exception"]), None)


def _inert(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _inert(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_inert(item) for item in value]
    return value.translate(_INERT) if isinstance(value, str) else value
