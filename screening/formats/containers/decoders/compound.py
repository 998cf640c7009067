"""Where a stream lies in a compound file ([MS-CFB]), the container of an xls."""

from struct import unpack_from

_HEADER_LINKS, _ENTRY_SIZE, _MINI_SIZE, _MINI_BELOW = 109, 128, 64, 4096
_LAST_SECTOR = 0xFFFFFFFA


def stream_slices(content: bytes, names: tuple[str, ...]) -> list[slice]:
    """Return the slices of `content` that make up the stream with the first of `names` it has."""
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, mini_table, _, more_links = unpack_from("<6I", content, 48)

    def numbers(sectors: list[int]) -> list[int]:
        joined = b"".join(content[(sector + 1) * size : (sector + 2) * size] for sector in sectors)
        return list(unpack_from(f"<{len(joined) // 4}I", joined))

    links = list(unpack_from(f"<{_HEADER_LINKS}I", content, 76))
    while more_links <= _LAST_SECTOR and len(links) * size < len(content):
        *more, more_links = numbers([more_links])
        links += more
    table = numbers([link for link in links if link <= _LAST_SECTOR])
    entries = [
        (sector + 1) * size + offset
        for sector in _chain(table, directory)
        for offset in range(0, size, _ENTRY_SIZE)
    ]
    named = {_name(content[entry : entry + 64]): entry for entry in reversed(entries)}
    entry = next(named[name] for name in names if name in named)
    first, length = unpack_from("<2I", content, entry + 116)
    if length >= _MINI_BELOW:
        return [slice((one + 1) * size, (one + 2) * size) for one in _chain(table, first)]
    # A short stream lies in small sectors, within the stream of the first entry.
    holders = _chain(table, unpack_from("<I", content, entries[0] + 116)[0])
    small = _chain(numbers(_chain(table, mini_table)), first)
    places = (divmod(sector * _MINI_SIZE, size) for sector in small)
    starts = ((holders[holder] + 1) * size + offset for holder, offset in places)
    return [slice(start, start + _MINI_SIZE) for start in starts]


def _chain(table: list[int], sector: int) -> list[int]:
    sectors: list[int] = []
    while sector < len(table) and len(sectors) < len(table):
        sectors.append(sector)
        sector = table[sector]
    return sectors


def _name(field: bytes) -> str:
    return field.decode("utf-16-le", "replace").partition("\0")[0]
