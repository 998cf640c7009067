"""Reading votes as labs save them: bytes -> grid -> layout -> Votes."""

from screening.formats.containers.files import InputFile, unpack
from screening.formats.options import ReadOptions
from screening.formats.reading import read_votes
from screening.formats.result import Reading

__all__ = ["InputFile", "ReadOptions", "Reading", "read_votes", "unpack"]
