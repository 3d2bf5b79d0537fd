"""Runs the shipped seekers on the suite, stores their runs, and remakes the tables in the docs.

python benchmarks/leaderboard.py
"""

import argparse
from pathlib import Path

from tqdm import tqdm

from esc_seeker.experiments.benchmark import shipped, suite
from esc_seeker.experiments.benchmark.standings import Standings
from esc_seeker.experiments.workers import core_count, local_workers

PAGE = Path(__file__).resolve().parents[1] / "docs" / "benchmark.md"
BEGIN, END = "<!-- leaderboard -->\n", "<!-- end of leaderboard -->\n"


def markdown() -> str:
    """From the stored runs, with the most successful seeker first."""
    runs = {name: shipped.stored_runs(name, suite.STARTS) for name in shipped.SEEKERS}
    ranked = sorted(
        Standings(runs).overall.summary,
        key=lambda each: (-each.successes, each.median_floor_ratio.value),
    )
    tables = Standings({each.seeker: runs[each.seeker] for each in ranked}).tables()
    lines = []
    for title, (header, rows) in (tables[name] for name in ("table", "success", "floor_ratio")):
        lines += [
            f"### {title}",
            "",
            f"| {' | '.join(header)} |",
            "|---|" + "--:|" * len(header[1:]),
        ]
        lines += [*(f"| `{name}` | {' | '.join(cells)} |" for name, *cells in rows), ""]
    return "\n".join(["", *lines, ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--only", nargs="*", default=shipped.SEEKERS, metavar="SEEKER", help="run only these again"
    )
    parser.add_argument("--jobs", type=int, default=core_count())
    args = parser.parse_args()
    total = len(args.only) * len(suite.SEEDS) * suite.STARTS
    with local_workers(args.jobs) as workers, tqdm(total=total, disable=None) as bar:
        for name in args.only:
            runs, _ = suite.run_suite(
                suite.campaigns_of(name, {}, suite.STARTS), workers, bar.update
            )
            shipped.store_runs(name, runs)
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(BEGIN)
    PAGE.write_text(before + BEGIN + markdown() + END + rest.partition(END)[2], encoding="utf-8")


if __name__ == "__main__":
    main()
