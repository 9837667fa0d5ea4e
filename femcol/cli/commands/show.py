"""`femcol show`."""

from femcol.cli.options import ArchiveFile, AsJson
from femcol.cli.terminal import note, say, say_json


def command(archive: ArchiveFile, as_json: AsJson = False) -> None:
    """Print an archive's or a sweep's summary, or how far an unfinished one has got.

    \b
    Examples:
      femcol show column.h5
      femcol show column.h5 --json
    """
    from femcol.archive.reading import Archive
    from femcol.cli.conclusion import conclude
    from femcol.cli.sweep_text import progress_text, sweep_text
    from femcol.study.journal import sweep_progress
    from femcol.study.results import is_sweep, read_sweep

    progress = sweep_progress(archive)
    if is_sweep(archive):
        results = read_sweep(archive)
        say_json(results.summary()) if as_json else say(sweep_text(results))
        if progress:
            note(f"These results are to be replaced by a later sweep.\n{progress_text(progress)}")
    elif progress and not archive.exists():
        say_json({"outcome": "unfinished", "progress": progress}) if as_json else say(progress_text(progress))
    else:
        conclude(Archive(archive), as_json)
