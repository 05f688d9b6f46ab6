"""What the estimate of a row will probably say, from those of its shelf that have been estimated.

This only orders the work. No row is ruled out by it.
"""

import numpy as np

from gearcad.stages.search.estimates import SOFTENED, Estimate
from gearcad.stages.search.rows import RATIO, SIZE, Rows, Values

_USUAL_SHORTFALL = 1.7  # a row's usage over that of its glance, until some have been estimated
_LEAST_TELLING = 0.02  # a usage
_DOUBT = 0.3  # how many rows' worth of evidence it takes to move a factor from the usual
_CELL = 0.15  # the share by which the teeth of alike rows differ


def _terms(rows: Rows) -> Values:
    columns = np.log(np.maximum(np.abs(np.array(list(rows.values()), float)), 1e-3))
    return np.vstack([np.ones(columns.shape[1]), columns])


def cells(rows: Rows) -> Values:
    """Return a number that rows share whose teeth, module and planets are alike."""
    steps = _terms({key: column for key, column in rows.items() if key not in (RATIO, SIZE)}) // _CELL
    return (steps.astype(np.int64) * 61 ** np.arange(len(steps), dtype=np.int64)[:, None]).sum(axis=0)


class _Fit:
    """A linear function of the logarithms of a row's columns, by least squares. It is 0 until it has learnt."""

    def __init__(self) -> None:
        self._moments: Values = 0.0
        self._targets: Values = 0.0

    def learn(self, terms: Values, values: Values) -> None:
        self._moments = self._moments + terms @ terms.T
        self._targets = self._targets + terms @ values

    def at(self, terms: Values) -> Values:
        if not np.any(self._moments):
            return np.zeros(terms.shape[1])
        # Rounded, so that the order of the work does not hang on the last digits of another machine's algebra.
        return np.linalg.solve(self._moments + _DOUBT * np.eye(len(terms)), self._targets).round(4) @ terms


class Forecast:
    def __init__(self) -> None:
        self._shortfall, self._misfit = _Fit(), _Fit()

    def learn(self, rows: Rows, glanced: Values, estimate: Estimate) -> None:
        """`glanced` is each row's usage at a glance, under the load of its estimate."""
        terms, misfit = _terms(rows), estimate.misfit > 0
        self._misfit.learn(terms, 1.0 * misfit)
        telling = (glanced > 0) & (estimate.usage > _LEAST_TELLING) & ~misfit
        shortfall = np.minimum(estimate.usage[telling] / glanced[telling], SOFTENED)
        self._shortfall.learn(terms[:, telling], np.log(shortfall / _USUAL_SHORTFALL))

    def of(self, rows: Rows, glanced: Values) -> tuple[Values, Values]:
        """Return each row's likely usage, and the chance that its parts do not fit."""
        terms = _terms(rows)
        shortfall = np.clip(_USUAL_SHORTFALL * np.exp(self._shortfall.at(terms)), 1, SOFTENED)
        return glanced * shortfall, np.clip(self._misfit.at(terms), 0, 1)
