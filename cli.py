"""The command line: arguments and printing only."""

import json
import sys
from pathlib import Path

import click

from .model.errors import TieoutError


@click.group()
def commands() -> None:
    """Check a utility's formula-rate filing."""


@commands.command()
@click.argument("file", type=Path)
@click.option("--pages")
@click.option("--json", "as_json", is_flag=True)
def extract(file: Path, pages: str | None, as_json: bool) -> None:
    """The exhibit tables of a filing."""
    from .extract.reading import read_filing
    from .report.documents import extraction

    click.echo(json.dumps(extraction(read_filing(file, pages=pages))))


def main() -> None:
    try:
        commands()
    except TieoutError as error:
        click.echo(f"tieout: {error}", err=True)
        sys.exit(2)


if __name__ == "__main__":
    main()
