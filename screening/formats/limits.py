"""How much the readers accept. Each limit is checked before the memory is spent."""

from screening.findings import Finding, InputError

MEGABYTE = 1024 * 1024
FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 400 * MEGABYTE
WORKBOOK_MEMORY = 700 * MEGABYTE
# A small file that wants more has a stray cell or a false size. A large one may well be full.
LARGE_WORKBOOK_BYTES = 10 * MEGABYTE
LARGE_WORKBOOK_MEMORY = 2_000 * MEGABYTE
WORKBOOK_SECONDS = 120
LINE_BYTES = 4 * MEGABYTE
FILES = 5_000
SHEETS = 5_000
TABLES = 200
VOTES = 2_000_000
ROWS = 4_000_000
COLUMNS = 50_000
TEXT_CELLS = 30_000_000
SHEET_CELLS = 10_000_000
JSON_VALUES = 4_000_000
DISTINCT_TEXTS = 2_500_000
STIMULI = 500_000


def too_large(
    message: str, file: str | None, fix: str = "Split it into smaller files."
) -> InputError:
    """Return the `too-large` error to raise, with its `message`, `file` name and `fix`."""
    return InputError(Finding("too-large", "error", message, fix, file))


def too_many_votes(file: str | None) -> InputError:
    """Return the error to raise when the file named `file` takes the votes past `VOTES`."""
    message = f"There are more than {VOTES:,} votes, the most that one experiment can hold."
    return too_large(message, file, "Split the test into several experiments.")
