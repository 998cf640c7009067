"""What a container holds, before any layout is looked for."""

from screening.formats import InputFile
from screening.formats.containers.opening import read_grids


def grids_of(content, sheet=None):
    return read_grids(InputFile("votes", content), sheet)


def sheets_of(content, sheet=None):
    """The texts of each sheet's rows, by the sheet's name."""
    return {
        grid.sheet: [grid.row(at) for at in range(len(grid.cells))]
        for grid in grids_of(content, sheet)
    }


def as_texts(rows):
    return [[str(cell) for cell in row] for row in rows]
