"""Run the papers' simulation tables again, and measure the library's own error rates."""

import argparse
import warnings

from . import calibration, causes, papers

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2_000, help="simulated studies a design")
    parser.add_argument("--workers", type=int, default=-1, help="processes; all cores by default")
    parser.add_argument("--only", choices=["papers", "own", "rocci"])
    parser.add_argument("--save", metavar="CSV", help="a file for the rate of every design")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.only in (None, "papers"):
        papers.report(options.runs, options.workers)
        causes.report()
    if options.only in (None, "own"):
        calibration.report(options.runs, options.workers, options.save)
    if options.only in (None, "rocci"):
        calibration.report_peer(options.workers)
