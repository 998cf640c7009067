"""`vqeg-portal verify`: whether a release follows from its votes."""

from pathlib import Path

import click

from vqeg_portal.cli import output
from vqeg_portal.cli.options import INPUT_FILE, json_option, load_files


@click.command()
@click.argument("release", type=INPUT_FILE)
@json_option
def verify(release: Path, as_json: bool) -> None:
    """Check a release's hashes, and compute it again.

    Its scores, screening and report must follow from its votes. Exit 1 names what differs.
    """
    from experiments.releases.verification import verify as verify_release

    (file,) = load_files([release])
    outcome = verify_release(file.content)
    if as_json:
        output.print_json(outcome.to_json())
    else:
        for sentence in outcome.passed:
            output.print_line(f"ok      {sentence}", fg="green")
        for finding in outcome.findings:
            word, colour = ("FAILED", "red") if finding.severity == "error" else ("note", "yellow")
            output.print_line(f"{word:<8}{finding.message}", fg=colour)
        verdict = "verified" if outcome.verified else "does not verify"
        output.print_line()
        output.print_line(f"{outcome.release or release.name}: {verdict}", bold=True)
        if outcome.verified:
            output.print_line(f"SHA-256 of the zip, to compare with the portal's: {outcome.sha256}")
    output.finish(outcome.findings)
