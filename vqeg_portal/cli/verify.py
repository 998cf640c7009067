"""`vqeg-portal verify`."""

import json
from pathlib import Path

import click


@click.command()
@click.argument("release", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def verify(release: Path, as_json: bool) -> None:
    """Check a RELEASE zip: its hashes, and its scores and screening against its votes.

    Exits with 1, naming what differs, when the check fails.
    """
    from experiments.releases.verification import verify as verify_release

    outcome = verify_release(release.read_bytes())
    if as_json:
        click.echo(json.dumps(outcome.to_json(), allow_nan=False))
    else:
        for sentence in outcome.passed:
            _line("ok", "green", sentence)
        for finding in outcome.findings:
            word, colour = ("FAILED", "red") if finding.severity == "error" else ("note", "yellow")
            _line(word, colour, finding.message)
        verdict = "verified" if outcome.verified else "does not verify"
        click.secho("\n" + _printable(f"{outcome.release or release.name}: {verdict}"), bold=True)
        if outcome.verified:
            click.echo(f"SHA-256 of the zip, to compare with the portal's: {outcome.sha256}")
    raise SystemExit(0 if outcome.verified else 1)


def _line(word: str, colour: str, text: str) -> None:
    click.echo(click.style(f"{word:<8}", fg=colour) + _printable(text))


def _printable(text: str) -> str:
    """Names come from the zip, and must not drive the terminal."""
    return "".join(each if each.isprintable() else " " for each in text)
