"""Prints Cp, Cpk, Pp and Ppk for a lower limit, an upper limit, a subgroup size and values."""

import statistics
import sys
from fractions import Fraction

D2 = {2: 1.128, 3: 1.693, 4: 2.059, 5: 2.326}


def indices(lower: Fraction, upper: Fraction, mean: Fraction, sigma: float) -> list[float]:
    return [float(upper - lower) / (6 * sigma), float(min(upper - mean, mean - lower)) / (3 * sigma)]


def main() -> None:
    lower, upper, stated_size, *values = map(Fraction, sys.argv[1:])
    size = int(stated_size)
    if size == 1:
        groups = [list(pair) for pair in zip(values, values[1:])]
    else:
        groups = [values[start : start + size] for start in range(0, len(values) - size + 1, size)]
    within = float(statistics.mean(max(group) - min(group) for group in groups)) / D2[len(groups[0])]
    mean = statistics.mean(values)
    print(*indices(lower, upper, mean, within), *indices(lower, upper, mean, float(statistics.stdev(values))))


main()
