"""Which uncertain input moves an output most: rank correlation, from sums that merge."""

import numpy as np

from ..arrays import Floats, ratio


def rank_sums(inputs: Floats, output: Floats) -> Floats:
    """Σxy, Σx² and Σy² of centred ranks within one batch, for each row of `inputs`."""
    from scipy.stats import rankdata

    defined = np.isfinite(output)
    count = np.count_nonzero(defined)
    if count < 2:
        return np.zeros((3, len(inputs)))
    ranks = (rankdata(np.vstack([inputs[:, defined], output[defined]]), axis=1) - (count + 1) / 2) / count
    squares = np.square(ranks).sum(axis=1)
    return np.stack([(ranks[:-1] * ranks[-1]).sum(axis=1), squares[:-1], np.full(len(inputs), squares[-1])])


def rank_correlations(sums: Floats) -> Floats:
    """Spearman's correlation of each input with the output; zero if the output never moves."""
    return np.nan_to_num(np.clip(ratio(sums[0], np.sqrt(sums[1] * sums[2])), -1, 1))
