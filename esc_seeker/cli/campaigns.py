"""What compare and tune share: workers, progress, and the printed statistics."""

from __future__ import annotations

import argparse
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from esc_seeker.experiments.workers import Workers
    from esc_seeker.runs.comparison import Comparison


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", metavar="N", help="runs at a time; by default, one a core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def count_of(flag: str, given: str, most: int) -> int:
    from esc_seeker.settings.schema import Spec
    from esc_seeker.settings.yaml_file import Entry

    return int(Spec(int, None, low=1, high=most).check("the count", Entry(given, flag)))


def open_workers(args: argparse.Namespace, tasks: int) -> AbstractContextManager[Workers]:
    from esc_seeker.cli.output import note
    from esc_seeker.experiments.cluster import cluster_workers
    from esc_seeker.experiments.workers import MAX_JOBS, core_count, local_workers

    jobs = None if args.jobs is None else count_of("--jobs", args.jobs, MAX_JOBS)
    if args.scheduler is not None:
        return cluster_workers(args.scheduler, jobs, note)
    return local_workers(min(jobs or core_count(), tasks))


def print_comparison(comparison: Comparison) -> None:
    import textwrap

    from esc_seeker.cli.output import print_table
    from esc_seeker.report.comparison_tables import legend_of, paired_table, summary_table

    print_table(*summary_table(comparison))
    if comparison.paired:
        print()
        print_table(*paired_table(comparison))
    print(f"\n{textwrap.fill(legend_of(comparison), 100)}")
