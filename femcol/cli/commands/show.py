"""`femcol show`."""

from femcol.cli.options import ArchiveFile, AsJson
from femcol.cli.terminal import say, say_json


def command(archive: ArchiveFile, as_json: AsJson = False) -> None:
    """Print an archive's or a sweep's summary, or how far an unfinished run has got.

    \b
    Examples:
      femcol show column.h5
      femcol show column.h5 --json
    """
    from femcol.archive.reading import Archive
    from femcol.cli.conclusion import conclude
    from femcol.cli.sweep_text import sweep_text
    from femcol.study.results import is_sweep, read_sweep

    if not is_sweep(archive):
        conclude(Archive(archive), as_json)
    elif as_json:
        say_json(read_sweep(archive).summary())
    else:
        say(sweep_text(read_sweep(archive)))
