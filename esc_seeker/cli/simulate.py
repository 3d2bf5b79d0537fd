"""esc-seeker simulate"""

import argparse

from esc_seeker.cli.options import add_output_options, add_run_options, settings_from

EXAMPLES = """examples:
  esc-seeker simulate --heading 45
  esc-seeker simulate room --seeker homing --seed 3 --out runs/room3
  esc-seeker simulate --seeker lie_bracket --set seeker.mu=0 --set seeker.constant_gain=-120
  esc-seeker simulate --backend ros --set graph.real_time_factor=1
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_run_options(parser)
    add_output_options(parser, "the report, the bag and the settings")


def run(args: argparse.Namespace) -> None:
    from esc_seeker.cli.output import note, print_json, print_runs, progress_bar
    from esc_seeker.experiments.backends import check_backend, has_ros, run_once
    from esc_seeker.paths import dated_output_dir, new_output_dir
    from esc_seeker.runs.scores import score
    from esc_seeker.settings.files import settings_yaml

    settings = settings_from(args, args.seeker)
    through_ros = args.backend == "ros" or (args.backend == "gazebo" and has_ros())
    check_backend(settings, through_ros=through_ros)
    if args.backend == "gazebo" and not through_ros:
        note("rclpy is not installed, so the seeker drives Gazebo from this process.")
    folder = None
    if args.out or through_ros:
        folder = new_output_dir(args.out) if args.out else dated_output_dir()
        (folder / "settings.yaml").write_text(settings_yaml(settings.flat()), encoding="utf-8")
    with progress_bar(settings.seeker.name, None, " simulated s") as bar:
        trace = run_once(
            settings,
            through_ros=through_ros,
            bag=folder / "bag" if folder else None,
            on_progress=lambda time: bar.update(int(time) - bar.n),
        )
    result = score(trace)
    saved = [f"Bag:    {trace.bag}"] if trace.bag else []
    if args.out and folder:
        from esc_seeker.report.page import write_report

        saved.append(f"Report: {write_report(folder, [trace])}")
    if args.json:
        print_json([result])
    else:
        print_runs([result])
        for line in saved:
            print(line)
