"""The speed benchmark's instruments. Nothing here is held to a time."""

import json
import sys

import click
import pytest

from benchmarks.commands import Command, compare, screen
from benchmarks.datasets import Dataset
from benchmarks.speed import largest_difference


def test_peak_memory_is_the_commands_own(tmp_path):
    def peak(code):
        return Command((sys.executable, "-S", "-c", code), tmp_path / "out").run().megabytes

    assert peak("pass") < 30 and 100 < peak("x = b'x' * 100 * 2**20") < 130


def test_a_command_that_fails_is_not_timed(tmp_path):
    with pytest.raises(click.ClickException, match="broken"):
        Command((sys.executable, "-c", "exit('broken')"), tmp_path / "out").run()


def test_both_programs_get_the_same_votes(tmp_path):
    dataset = Dataset("small", 16, 20, 10)
    command = screen(dataset.ours(tmp_path), "--rule none", tmp_path / "out")
    command.run()
    clips = json.loads(dataset.sureals(tmp_path).read_text())["dis_videos"]

    def difference(clips, shift=0.0):
        rows = [
            {
                "dis_video_name": clip["path"],
                "models": {"MOS": {"quality_score": sum(clip["os"].values()) / 10 + shift}},
            }
            for clip in clips
        ]
        return largest_difference(command.output.read_text(), json.dumps({"dis_videos": rows}))

    assert difference(clips) < 1e-12
    assert difference(clips, 0.5) == pytest.approx(0.5)
    assert difference(clips[1:]) == difference(clips, float("nan")) == float("inf")


def test_the_timed_comparison_has_intervals(tmp_path):
    votes = Dataset("small", 16, 20, coded=True).ours(tmp_path)
    command = compare(screen(votes, "--rule none", tmp_path / "out"))
    command.run()
    mean = json.loads(command.output.read_text())["bd"][-1]
    assert mean["low"] < mean["rate_percent"] < mean["high"] < 0
