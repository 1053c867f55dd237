"""Feeds a reader damaged copies of good files. Each must get an answer or a `debiaslp.Error`.

    python tests/fuzz/fuzz_harness.py [TARGET ...] [--seconds 600] [--seed N] [--keep FOLDER]

A target is a `Target` in the list `TARGETS` of a file `fuzz_targets_*.py` in this folder.
"""

import argparse
import importlib
import itertools
import random
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from fuzz_mutations import mutate

import debiaslp as dl

CPU_SECONDS_AN_INPUT = 10
CPU_SECONDS_A_ROUND = 20
ADDRESS_SPACE = 3 * 2**30


@dataclass(frozen=True)
class Target:
    name: str
    #: Returns good inputs. Each maps the names of its files to their bytes.
    seeds: Callable[[], Sequence[dict[str, bytes]]]
    #: Reads one input, given its paths in the same order.
    read: Callable[..., object]
    #: Words that mean something in this format.
    words: Sequence[bytes] = ()


@dataclass
class Outcome:
    #: Of answers, refusals and failures.
    counts: Counter = field(default_factory=Counter)
    #: The first traceback and input for each place that failed.
    failures: dict = field(default_factory=dict)


class TooSlow(BaseException):
    """Not an Exception, so that no reader can catch it."""


def all_targets():
    modules = sorted(path.stem for path in Path(__file__).parent.glob("fuzz_targets_*.py"))
    return [target for module in modules for target in importlib.import_module(module).TARGETS]


@contextmanager
def cpu_limit(seconds):
    def stop(*_):
        raise TooSlow(f"over {seconds} s")

    if not hasattr(signal, "setitimer"):  # Windows
        yield
        return
    before = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def attempt(target, files, folder, outcome, seconds=CPU_SECONDS_AN_INPUT):
    paths = [Path(folder, name) for name in files]
    for path, content in zip(paths, files.values(), strict=True):
        path.write_bytes(content)
    try:
        with warnings.catch_warnings(), cpu_limit(seconds):
            warnings.simplefilter("ignore", dl.AssumptionWarning)
            warnings.simplefilter("error", RuntimeWarning)  # NumPy's would reach the terminal.
            target.read(*paths)
    except dl.Error:
        outcome.counts["refusals"] += 1
    except (Exception, TooSlow) as error:
        outcome.counts["failures"] += 1
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "debiaslp" in frame.filename] or frames
        place = f"{type(error).__name__}-{Path(ours[-1].filename).stem}-{ours[-1].lineno}"
        outcome.failures.setdefault(place, (traceback.format_exc(), files))
    else:
        outcome.counts["answers"] += 1


def fuzz(target, seed, *, runs=None, seconds=None):
    """Try `runs` inputs, or as many as fit in `seconds` of processor time."""
    rng, outcome, seeds = random.Random(seed), Outcome(), target.seeds()
    end = time.process_time() + (seconds or float("inf"))
    with tempfile.TemporaryDirectory() as folder:
        for _ in itertools.islice(itertools.count(), runs):
            if time.process_time() > end:
                break
            files = dict(rng.choice(seeds))
            name = rng.choice(list(files))
            files[name] = mutate(files[name], rng, target.words)
            attempt(target, files, folder, outcome)
    return outcome


def fuzz_in_rounds(target, options):
    """Print the totals and any new failure after each round. Returns the number of failures."""
    counts, places, start = Counter(), set(), time.process_time()
    for seed in itertools.count(options.seed):
        left = options.seconds - (time.process_time() - start)
        if left <= 0:
            return counts["failures"]
        outcome = fuzz(target, seed, seconds=min(left, CPU_SECONDS_A_ROUND))
        for place in outcome.failures.keys() - places:
            trace, files = outcome.failures[place]
            print(f"{target.name}, seed {seed}: {place}\n{trace}")
            for name, content in files.items() if options.keep else ():
                (options.keep / place).mkdir(parents=True, exist_ok=True)
                (options.keep / place / name).write_bytes(content)
        counts.update(outcome.counts)
        places.update(outcome.failures)
        spent = time.process_time() - start
        print(f"{target.name}: {spent:.0f} s, {counts.total():,} runs, {dict(counts)}", flush=True)


def main():
    import resource

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    targets = {target.name: target for target in all_targets()}
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(targets)} (default: all)")
    parser.add_argument("--seconds", type=float, default=600, help="of processor time, for each")
    parser.add_argument("--seed", type=int, default=random.randrange(2**32))
    parser.add_argument("--keep", type=Path, help="a folder for the inputs that fail")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    names = options.targets or targets
    return sum(fuzz_in_rounds(targets[name], options) for name in names) > 0


if __name__ == "__main__":
    root = Path(__file__).resolve().parents[2]
    sys.path += [str(root / "tests" / "apps"), str(root / "bench")]
    sys.exit(main())
