"""simulate, compare and analyze."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from tqdm import tqdm

from esc_seeker.api.choices import FieldChoice, SeekerChoice, Values, checked_values, settings_of
from esc_seeker.api.results import Analysis, Results, Run
from esc_seeker.errors import InputError
from esc_seeker.experiments.backends import check_backend, run_once
from esc_seeker.experiments.campaign import MAX_RUNS, Campaign, CampaignRun, Cell, run_cells
from esc_seeker.experiments.results import comparison_of, reported_cells
from esc_seeker.experiments.starts import heading_starts, random_starts
from esc_seeker.experiments.workers import MAX_JOBS, core_count, local_workers
from esc_seeker.report.comparison_tables import repeat_warnings
from esc_seeker.settings import Settings
from esc_seeker.settings.schema import Spec
from esc_seeker.settings.yaml_file import Entry
from esc_seeker.sim.starts import PAPER_HEADINGS_DEG

Entrant = SeekerChoice | tuple[SeekerChoice, Values]


def simulate(
    scenario: str | Path = "paper",
    seeker: SeekerChoice = "rotating",
    settings: Values | None = None,
    *,
    field: FieldChoice | None = None,
) -> Run:
    """Run one seeker in one scenario.

    Parameters
    ----------
    scenario : str or Path
        A scenario's name or file.
    seeker : str, Path or type
        A preset's name, a file, or a subclass of `Seeker`, which may be defined in a notebook.
    settings : dict, optional
        Any settings by dotted key, such as ``{"run.seed": 3, "seeker.gain": 2}``.
    field : str, Path or type, optional
        A field's name, a file, or a subclass of `Field`, in place of the scenario's own.

    Returns
    -------
    Run

    Raises
    ------
    InputError
        For a bad name, file or setting.
    RunError
        If the seeker or the field fails. Its own exception is the cause.

    Examples
    --------
    >>> from esc_seeker import simulate
    >>> run = simulate("paper", "rotating", {"start.heading_deg": 45})
    >>> round(run.result.reach_time)
    68
    """
    checked = settings_of(scenario, seeker, checked_values(settings), field)
    check_backend(checked, through_ros=False)
    return Run(run_once(checked))


def compare(
    scenario: str | Path,
    seekers: Iterable[Entrant] | Mapping[str, Entrant],
    settings: Values | None = None,
    *,
    field: FieldChoice | None = None,
    random: int | None = None,
    headings: Iterable[float] | None = None,
    jobs: int | None = None,
) -> Results:
    """Run several seekers from the same starts.

    Parameters
    ----------
    scenario, settings, field
        As for `simulate`. They hold for every seeker.
    seekers : list or dict
        Each is as for `simulate`, or a pair of that and its own settings. A dict's keys name them.
        Differences are shown against the first.
    random : int, optional
        This many starts, drawn from ``run.seed``. They give statistics.
    headings : list of float, optional
        One start at each, in degrees. With neither, the paper's five headings.
    jobs : int, optional
        Runs at a time. By default, one for each core. It never changes the results.

    Returns
    -------
    Results

    Examples
    --------
    >>> from esc_seeker import compare
    >>> fast = "rotating_centred", {"seeker.max_speed": 0.2}
    >>> results = compare("lab", {"slow": "rotating_centred", "fast": fast}, random=4, jobs=1)
    >>> [(each.seeker, each.successes) for each in results.summary]
    [('slow', 4), ('fast', 4)]
    >>> results.paired[0].median_time.value < 0
    True
    """
    values = checked_values(settings)
    entrants = [
        settings_of(scenario, seeker, values | own, field) for seeker, own in _entrants(seekers)
    ]
    campaign = Campaign(entrants, _starts(entrants, values, random, headings))
    campaign.check()
    _warn(campaign.warnings())
    cells = campaign.cells()
    count = core_count() if jobs is None else _count("jobs", jobs, MAX_JOBS)
    runs: dict[Cell, CampaignRun] = {}
    with (
        local_workers(min(count, len(cells)), import_main=False) as workers,
        tqdm(total=len(cells), unit=" runs", delay=1.0, leave=False, disable=None) as bar,
    ):

        def keep(cell: Cell, run: CampaignRun) -> None:
            runs[cell] = run
            bar.update()

        traces = run_cells(campaign, cells, workers, keep, traced=reported_cells(campaign))
    comparison = comparison_of(campaign, runs)
    _warn(repeat_warnings(comparison))
    return Results(campaign, comparison, traces, by_heading=random is None)


def analyze(
    bags: str | Path | Iterable[str | Path],
    *,
    source: tuple[float, float] | None = None,
    frame: str = "bag",
    radius: float | None = None,
    topic: str | None = None,
) -> Analysis:
    """Score recorded bags. One that cannot be read is skipped with a warning, unless all are.

    Parameters
    ----------
    bags : str, Path or list
        A bag's folder, a .db3 or .mcap file, or a folder with bags in it.
    source : (float, float), optional
        Its position in metres. A simulated run's bag has its own.
    frame : {"bag", "start", "settings"}
        Of `source`: the poses' own, that of the first pose, or that of the bag's settings.
    radius : float, optional
        The source is reached this near. By default the run's own, or 0.5 m.
    topic : str, optional
        Of the pose.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> import tempfile
    >>> from esc_seeker import analyze, simulate
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = simulate("paper", "rotating", {"run.time_limit": 2}).save(folder)
    ...     analyze(folder).runs[0].duration
    2.0
    """
    from esc_seeker.bags.files import find_bags
    from esc_seeker.experiments.survey import Survey
    from esc_seeker.runs.placement import FRAMES

    Spec(str, None, choices=FRAMES).check("frame", Entry(frame, "analyze"))
    if radius is not None:
        radius = float(Spec(float, None, low=0.001).check("radius", Entry(radius, "analyze")))
    if source is not None:
        source = _point(source)
    survey = Survey(source, topic, frame.lower(), radius, keeps_traces=True)
    paths = [bags] if isinstance(bags, str | Path) else bags
    for bag in find_bags([Path(each).expanduser() for each in paths]):
        survey.add(bag)
    if not survey.results:
        raise InputError("\n".join(each.error for each in survey.skipped) or "bags is empty.")
    _warn(survey.warnings())
    return Analysis(survey)


def _entrants(seekers: Any) -> list[tuple[SeekerChoice, dict[str, Any]]]:
    if not isinstance(seekers, Iterable) or isinstance(seekers, str):
        seekers = [seekers]
    named = seekers.items() if isinstance(seekers, Mapping) else [(None, each) for each in seekers]
    entrants = []
    for name, entrant in named:
        is_pair = isinstance(entrant, tuple) and len(entrant) == 2
        seeker, own = entrant if is_pair else (entrant, None)
        label = {} if name is None else {"seeker.name": name}
        entrants.append((seeker, checked_values(own) | label))
    if not entrants:
        raise InputError('seekers is empty. Write names or classes, as in ["rotating", "homing"].')
    return entrants


def _starts(
    seekers: list[Settings], values: Values, random: int | None, headings: Iterable[float] | None
) -> list[Any]:
    if random is not None and headings is not None:
        raise InputError("random and headings both give the starts. Keep one.")
    if random is not None:
        return random_starts(seekers, _count("random", random, MAX_RUNS), values)
    if "start.heading_deg" in values:
        if headings is not None:
            raise InputError("start.heading_deg and headings both give the heading. Keep one.")
        headings = [values["start.heading_deg"]]
    headings = PAPER_HEADINGS_DEG if headings is None else headings
    is_list = isinstance(headings, Iterable) and not isinstance(headings, str)
    entries = [Entry(each, "headings") for each in (headings if is_list else [headings])]
    if not entries:
        raise InputError("headings is empty. Write degrees, as in [45, 0].")
    return heading_starts(seekers, entries)


def _count(name: str, given: object, most: int) -> int:
    return int(Spec(int, None, low=1, high=most).check(name, Entry(given, "compare")))


def _point(given: Any) -> tuple[float, float]:
    try:
        x, y = given
    except (TypeError, ValueError):
        raise InputError("analyze: source must be two numbers, as in (2.5, 2.5).") from None
    x, y = (Spec(float, None).check("source", Entry(each, "analyze")) for each in (x, y))
    return float(x), float(y)


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line.removeprefix("Warning: "), stacklevel=3)
