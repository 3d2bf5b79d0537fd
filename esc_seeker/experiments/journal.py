"""A campaign's folder: what was asked, and each run as soon as it is done."""

import fcntl
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from esc_seeker.errors import InputError, RunError
from esc_seeker.experiments.campaign import Campaign, CampaignRun, Cell, file_label
from esc_seeker.experiments.journal_header import check_same, header_of
from esc_seeker.paths import new_output_dir

JOURNAL = "campaign.jsonl"


class Journal:
    """One JSON object a line: first the campaign, then its runs in the order that they ended."""

    def __init__(self, file: BinaryIO, folder: Path, campaign: Campaign) -> None:
        self.folder = folder
        self.runs: dict[Cell, CampaignRun] = {}
        self.revised: dict[str, str] = {}  # seekers whose runs an earlier law made, and which law
        self._file = file
        self._path = folder / JOURNAL
        self._campaign = campaign
        self._read()

    def add(self, cell: Cell, run: CampaignRun) -> None:
        self._append(vars(run))
        self.runs[cell] = run

    def notes(self) -> list[str]:
        return [f"The runs of {name} are from {how}." for name, how in self.revised.items()]

    def new_bag(self, cell: Cell) -> Path:
        """Where to record a run. The bag of an attempt that was cut short is left as it is."""
        seeker, start = cell
        label = file_label(self._campaign.names[seeker])
        first = bag = self.folder / "bags" / f"{seeker}-{label}-{start}"
        first.parent.mkdir(exist_ok=True)
        attempt = 1
        while bag.exists():
            attempt += 1
            bag = first.with_name(f"{first.name}-attempt{attempt}")
        return bag

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """Files written here enter the folder whole, and never replace one that is there."""
        stage = self.folder / ".unfinished"
        try:
            shutil.rmtree(stage, ignore_errors=True)
            stage.mkdir()
            yield stage
            for path in stage.iterdir():
                if not (self.folder / path.name).exists():
                    path.rename(self.folder / path.name)
        except OSError as error:
            raise RunError(f"{self.folder} cannot be written ({error.strerror}).") from None
        finally:
            shutil.rmtree(stage, ignore_errors=True)

    def _append(self, record: dict[str, Any]) -> None:
        line = json.dumps(record).encode() + b"\n"
        try:
            while line:  # a full disk takes a part before it fails
                line = line[self._file.write(line) :]
        except OSError as error:
            raise RunError(f"{self._path} cannot be written ({error.strerror}).") from None

    def _read(self) -> None:
        intact = 0
        with self._path.open("rb") as lines:
            for number, line in enumerate(lines, start=1):
                if not line.endswith(b"\n"):
                    break  # torn by a kill: that run is made again
                self._take(line, number)
                intact += len(line)
        self._check_unmixed()
        self._file.truncate(intact)
        if not intact:
            self._append(header_of(self._campaign))

    def _check_unmixed(self) -> None:
        for name, how in self.revised.items():
            row, starts = self._campaign.names.index(name), range(len(self._campaign.starts))
            if any((row, start) not in self.runs for start in starts):
                raise InputError(
                    f"{self.folder} cannot be resumed: {name} began it with {how}, and their runs"
                    " would be mixed. Name a new folder, or finish it with the earlier law."
                )

    def _take(self, line: bytes, number: int) -> None:
        try:
            record = json.loads(line)
            if number == 1:
                self.revised = check_same(record, self._campaign, self._path)
            else:
                run = CampaignRun(**record)
                start = range(len(self._campaign.starts)).index(run.start)
                self.runs[self._campaign.names.index(record["seeker"]), start] = run
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            fix = "Name a new folder." if number == 1 else "Delete the line to run it again."
            raise InputError(f"{self._path}, line {number}: is damaged. {fix}") from None


@contextmanager
def open_journal(folder: Path, campaign: Campaign, *, resume: bool) -> Iterator[Journal]:
    """With `resume`, take up the same campaign where it stopped, or begin it if there is none."""
    try:
        if not (folder / JOURNAL).exists():
            new_output_dir(folder)
        elif not resume:
            raise InputError(
                f"{folder} already holds a campaign, and is never overwritten."
                " Add --resume to finish it, or name a new folder."
            )
        file = (folder / JOURNAL).open("ab", buffering=0)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}). Name another.") from None
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{folder} is in use by a campaign that is still running. Wait for it, or stop it."
            ) from None
        except OSError as error:
            raise InputError(
                f"{folder} cannot be locked ({error.strerror}). Name another."
            ) from None
        yield Journal(file, folder.resolve(), campaign)
