"""Runs the command line as `python -m vqeg_portal`."""

from vqeg_portal.cli import main

main(prog_name="vqeg-portal")
