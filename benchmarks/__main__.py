"""Prints eccore's speed beside that of whichever peers are installed."""

import argparse

import eccore
from benchmarks import chart, suite_reed_solomon, suites
from benchmarks.harness import measure
from eccore._backend import using_backend


def number(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def comparison(case, speeds):
    ours, *peers = speeds
    for peer in peers:
        ratio = speeds[ours] / speeds[peer]
        text = f"{peer} {number(speeds[peer] / 1e6)}: **{number(ratio)}×**"
        if peer in case.targets:
            missed = ", MISSED" if ratio < case.targets[peer] else ""
            text += f" (target {case.targets[peer]:g}×{missed})"
        yield text


def run_suite(name, arguments):
    print(f"\n### {name} ({eccore.backend()})\n")
    print("| case | eccore, MB/s | beside it, MB/s: our multiple |\n|---|---:|---|")
    results = {}
    for case in suites.cases(name):
        if arguments.match in case.name:
            speeds = results[case.name] = measure(case.sides(), arguments.rounds)
            ours = number(next(iter(speeds.values())) / 1e6)
            print(f"| {case.name} | {ours} | {'; '.join(comparison(case, speeds))} |", flush=True)
    return results


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suite", nargs="*", help=f"any of {', '.join(suites.NAMES)} (default: all)")
    parser.add_argument("-k", dest="match", default="", help="only cases whose name contains this")
    parser.add_argument("--backend", choices=eccore.backends(), default=eccore.backend())
    parser.add_argument("--rounds", type=int, default=7, help="timings to take the best of")
    parser.add_argument(
        "--chart", metavar="FILE", help="also draw the README's chart, as PNG or SVG"
    )
    arguments = parser.parse_args()
    if arguments.chart and not suites.optional("matplotlib"):
        parser.error("--chart needs Matplotlib; install the analysis extra")
    for name in set(arguments.suite) - set(suites.NAMES):
        parser.error(f"no suite is called {name!r}; choose from {', '.join(suites.NAMES)}")
    with using_backend(arguments.backend):
        results = {}
        for name in arguments.suite or suites.NAMES:
            results |= run_suite(name, arguments)
        if arguments.chart:
            headline = {
                case.name: results.get(case.name) or measure(case.sides(), arguments.rounds)
                for case in suite_reed_solomon.headline_cases()
            }
            chart.draw(headline, arguments.backend, arguments.chart)


if __name__ == "__main__":
    main()
