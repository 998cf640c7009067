"""Reading votes as labs save them: bytes -> grid -> layout -> Votes."""

from screening.formats.files import InputFile, unpack
from screening.formats.options import ReadOptions

__all__ = ["InputFile", "ReadOptions", "unpack"]
