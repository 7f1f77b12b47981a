"""Cuts a simulation into seeded pieces, and draws their random numbers.

A replicate is one independent scramble of the Sobol sequence; the scatter between replicates is
what gives Sobol sampling a standard error. A batch is the draws held in memory together. A chunk
is the batches that one worker takes at a time. All three follow from the request alone, so the
result never depends on who ran what.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats
from .sobol import sobol_normals

Sampler = Literal["sobol", "random"]

_REPLICATES = 32  # enough for two standard errors to cover about 95%
_SOBOL_DIMENSIONS = 64  # later dimensions gain little, and are drawn at random
_BATCH_DRAWS = 2**16
_BATCH_CELLS = 2**21
_CHUNK_CELLS = 2**25  # about a second of work


def _power_of_two_within(limit: int) -> int:
    return 1 << (max(limit, 1).bit_length() - 1)


@dataclass(frozen=True)
class Batch:
    seed: int
    sampler: Sampler
    index: int
    draws: int
    replicate_draws: int

    def generator(self, stream: int) -> np.random.Generator:
        """Pseudo-random numbers of this batch. Stream 0 is taken by `normals`."""
        key = np.random.SeedSequence(self.seed, spawn_key=(self.index, stream))
        return np.random.Generator(np.random.SFC64(key))

    def normals(self, dimensions: int, *, tabled: bool = False) -> Floats:
        """Standard normals of shape (dimensions, draws). Put what matters most first.

        Sobol normals that are `tabled` come several times quicker, and within 1e-5 of the exact ones.
        """
        generator = self.generator(0)
        normals = np.empty((dimensions, self.draws))
        leading = min(dimensions, _SOBOL_DIMENSIONS) if self.sampler == "sobol" else 0
        generator.standard_normal(out=normals[leading:])
        if leading:
            for start in range(0, self.draws, self.replicate_draws):
                sobol_normals(
                    generator, normals[:leading, start : start + self.replicate_draws], tabled=tabled
                )
        return normals


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`width` is the numbers one draw holds in an array, and `cost` the cells it takes to compute."""

    draws: int
    seed: int
    sampler: Sampler
    width: int
    cost: int

    @property
    def batch_draws(self) -> int:
        return _power_of_two_within(min(_BATCH_DRAWS, _BATCH_CELLS // self.width))

    @property
    def chunk_draws(self) -> int:
        return self.batch_draws * max(1, min(16, _CHUNK_CELLS // (self.cost * self.batch_draws)))

    @property
    def chunks(self) -> int:
        return -(-self.draws // self.chunk_draws)

    def batches(self, chunk: int) -> Iterator[Batch]:
        size = self.batch_draws
        replicate = min(size, _power_of_two_within(self.draws // _REPLICATES))
        for start in range(chunk * self.chunk_draws, min((chunk + 1) * self.chunk_draws, self.draws), size):
            yield Batch(self.seed, self.sampler, start // size, min(size, self.draws - start), replicate)
