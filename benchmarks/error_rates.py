"""Measure how often the library errs in simulated studies, and run the papers' tables again."""

import argparse
import warnings
from pathlib import Path

import roc_widgets as rw

from . import calibration, cautions, choices, papers, peers, summary
from .designs import SETS
from .methods import GROUPS, METHODS
from .tables import print_table


def readers(runs: int, workers: int) -> None:
    """Unlike readers each truly favour one modality, though readers in general do not."""
    rows = []
    for test in (rw.reader_test, rw.compare_auc):
        rates = [
            rw.power(test, readers=5, reader_sd=sd, n_runs=runs, workers=workers, rng=0).estimate
            for sd in (0, 0.4)
        ]
        rows.append([f"`{test.__name__}`", *(f"{rate:.1%}" for rate in rates)])
    print_table("Five readers of 50 + 50 cases", ["", "Like readers", "Unlike readers"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["own", "cautions", "delong", "ties", "readers", "rocci", "papers"]
    parser.add_argument("--only", choices=parts, default="own", help="what to measure")
    parser.add_argument("--runs", type=int, default=100, help="simulated studies a design")
    parser.add_argument(
        "--again", type=int, default=0, metavar="RUNS", help="new studies of the worst designs"
    )
    parser.add_argument("--worst", type=int, default=3, help="how many those are, for each method")
    parser.add_argument("--method", choices=[*GROUPS, *METHODS], nargs="+", default=["curves"])
    parser.add_argument("--designs", choices=SETS, nargs="+", default=["fresh"])
    parser.add_argument("--workers", type=int, default=-1, help="processes; all cores by default")
    parser.add_argument("--store", type=Path, default=calibration.default_store(), help="to resume")
    parser.add_argument("--save", metavar="CSV", help="a file for the rate of every design")
    parser.add_argument("--picture", metavar="PNG", help="a file for the picture")
    options = parser.parse_args()
    designs = [design for name in options.designs for design in SETS[name]]
    methods = [method for name in options.method for method in GROUPS.get(name, [name])]
    runs, workers = options.runs, options.workers
    warnings.simplefilter("ignore")
    match options.only:
        case "own":
            found = calibration.measure(designs, methods, runs, options.store, workers)
            summary.print_tables(found)
            if options.save:
                found.to_csv(options.save, index=False, float_format="%.4f")
            if options.picture:
                summary.picture(found).savefig(options.picture, dpi=110)
            if options.again and (worst := summary.suspects(found, options.worst)):
                named = {str(design): design for design in designs}
                pairs = [(method, named[name]) for method, name in worst]
                again = calibration.measure_again(pairs, options.again, options.store, workers)
                summary.print_second_look(again)
        case "cautions":
            cautions.report(runs, workers)
        case "delong":
            choices.leaving_delong(runs, workers)
        case "ties":
            choices.tied_permutations(runs, workers)
        case "readers":
            readers(runs, workers)
        case "rocci":
            peers.report(designs, workers)
        case "papers":
            papers.report(runs, workers)


if __name__ == "__main__":
    main()
