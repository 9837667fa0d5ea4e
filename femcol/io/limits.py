"""The largest files that femcol reads. Each limit is far above real use, and is checked before the work."""

LARGEST_FILE = 20 << 20  # bytes
LARGEST_WORKBOOK = 200 << 20  # bytes, once unzipped
DEEPEST_NESTING = 32
MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000
