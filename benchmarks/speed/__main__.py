"""Times bondline and its peers as whole processes, and checks that their answers agree.

    python -m benchmarks.speed --peers PYTHON [BENCHMARK ...]

It needs `ccx` on the path, and an interpreter that has the packages of peers/requirements.txt.
Use a quiet machine: each row states the load average that it met.
"""

import argparse
import compileall
import tempfile
from pathlib import Path

from benchmarks.speed import bar, body, commands, growth, lap_joint
from benchmarks.speed.bench import HEADER, HERE, Bench, BenchmarkError

_AGAINST_PEERS = (bar.bar, body.body, body.body_calculix, lap_joint.lap_joint)
_GROWTH = (growth.reanalysis, growth.reanalysis_articulated, growth.scaling)
_COMMANDS = (commands.start, commands.vehicles, commands.examples, commands.scatter)
_DESIGNS = (commands.design, commands.design_bus, commands.design_articulated)
BENCHMARKS = {one.__name__: one for one in (*_AGAINST_PEERS, *_GROWTH, *_COMMANDS, *_DESIGNS)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; all by default")
    parser.add_argument("--peers", type=Path, help="the interpreter, for bar and body")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--patience", type=float, default=30, help="seconds, to end repeats early")
    options = parser.parse_args()
    names = options.names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    if {"bar", "body"} & set(names) and not (options.peers and options.peers.exists()):
        parser.error("bar and body need --peers: see benchmarks/speed/peers/requirements.txt")
    # Not resolved, since a virtual environment's interpreter is a link.
    peers = options.peers and options.peers.absolute()
    # As pip did for the peers. Python may be set never to write bytecode itself.
    compileall.compile_dir(HERE.parents[1] / "pipeline", quiet=1)
    print(HEADER)
    failures = []
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            try:
                BENCHMARKS[name](Bench(Path(folder), peers, options.repeats, options.patience))
            except BenchmarkError as error:
                failures.append(f"{name}: {error}")
    if failures:
        raise SystemExit("\n".join(failures))


if __name__ == "__main__":
    main()
