"""Try to beat the search on seeded requirements, by narrowing it, by limiting its size, and by easing its limits.

.venv/bin/python -m scripts.sweep_search [COUNT [FIRST]]
"""

import sys
from time import process_time

from tests.support.search_sweep import defeats, seeded_requirement


def main(count: int = 40, first: int = 0) -> int:
    beaten = proven_and_beaten = 0
    for seed in range(first, first + count):
        keys, start = seeded_requirement(seed), process_time()
        found, wrong = defeats(keys)
        if not (found and found.candidates):
            print(f"{seed:3} {keys}: no design", flush=True)
            continue
        state = "proven" if found.optimal else f"gap {found.gap:.0%}"
        print(f"{seed:3} {keys}: {found.candidates[0].score:.1f}, {state}, {process_time() - start:.0f} s", flush=True)
        for change, own, other in wrong:
            print(f"      with {change}: {other:.2f}, {other / own - 1:+.1%}", flush=True)
        beaten += bool(wrong)
        proven_and_beaten += found.optimal and any(other < own for _, own, other in wrong)
    print(f"{beaten} of {count} requirements fail a property; {proven_and_beaten} were beaten although proven")
    return 1 if beaten else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
