"""Measures itsolve beside PETSc. Only ratios within one run mean anything."""
import argparse
from pathlib import Path

import make_benchmarks
import robustness
from contenders import BUILD
from speed import SECTIONS, Bench


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"some of {', '.join(SECTIONS)}; by default all but the last")
    parser.add_argument("--matrices", type=Path, metavar="FOLDER",
                        help="instead, solve every matrix there with no options")
    parser.add_argument("--systems", nargs="+", choices=make_benchmarks.SYSTEMS, metavar="NAME",
                        default=list(make_benchmarks.SYSTEMS), help="some of the six")
    parser.add_argument("--scale", type=float, default=1, help="millions of unknowns (1)")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each side (3)")
    parser.add_argument("--threads", type=int, default=2, help="threads, and PETSc's ranks (2)")
    parser.add_argument("--folder", type=Path, default=BUILD / "benchmarks",
                        help="where the systems are kept (build/benchmarks)")
    options = parser.parse_args()
    for section in options.sections:
        if section not in SECTIONS:
            parser.error(f"no section {section}: choose from {', '.join(SECTIONS)}")
    if options.matrices:
        robustness.compare(options.matrices)
        return
    bench = Bench(options.folder, options.systems, options.scale, options.rounds, options.threads)
    for section in options.sections or list(SECTIONS)[:-1]:
        print(f"{SECTIONS[section].__doc__}:")
        SECTIONS[section](bench)


if __name__ == "__main__":
    main()
