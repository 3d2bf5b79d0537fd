"""esc-seeker bench"""

import argparse
import sys
import textwrap
from dataclasses import replace

from esc_seeker.cli.campaigns import add_worker_options, open_workers
from esc_seeker.cli.options import add_output_options, add_set_option, given_values

EXAMPLES = """examples:
  esc-seeker bench my_seeker.py --quick
  esc-seeker bench my_seeker.py --set avoid.enabled=true --out runs/bench
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    parser.add_argument(
        "seeker", metavar="SEEKER", help="a preset, a preset file, module:Class or file.py"
    )
    parser.add_argument("--quick", action="store_true", help="only the first few starts")
    add_set_option(parser, "a setting of the seeker, the avoidance or the arm's motion")
    add_output_options(parser, "the tables and the report; by default, a dated one")
    add_worker_options(parser)
    parser.set_defaults(seed=None, time_limit=None)  # the suite decides both


def run(args: argparse.Namespace) -> None:
    from esc_seeker.cli.output import print_table, progress_bar
    from esc_seeker.experiments.benchmark import shipped, suite
    from esc_seeker.experiments.benchmark.standings import Standings
    from esc_seeker.paths import dated_output_dir, new_output_dir
    from esc_seeker.report.comparison_tables import legend_of

    starts = suite.QUICK_STARTS if args.quick else suite.STARTS
    campaigns = suite.campaigns_of(args.seeker, given_values(args), starts)
    rivals = {name: shipped.stored_runs(name, starts) for name in shipped.SEEKERS}
    total = starts * len(campaigns)
    with open_workers(args, starts) as workers, progress_bar("bench", total, " runs") as bar:
        folder = new_output_dir(args.out) if args.out else None
        runs, traces = suite.run_suite(campaigns, workers, bar.update)
    name = f"{runs[0].seeker} (this run)" if runs[0].seeker in rivals else str(runs[0].seeker)
    standings = Standings({name: [replace(each, seeker=name) for each in runs], **rivals})
    report = standings.save(folder or dated_output_dir(), traces)
    if args.json:
        standings.write_json(sys.stdout)
        return
    for title, table in standings.tables().values():
        print(title)
        print_table(*table)
        print()
    print(textwrap.fill(f"{standings.description()} {legend_of(standings.overall)}", 100))
    print(f"Results: {report.parent}\nReport:  {report}")
