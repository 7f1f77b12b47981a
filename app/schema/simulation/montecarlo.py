"""What every simulation shares: its sampling fields, and a job that merges summaries in order."""

import base64
import json
import secrets
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Annotated, Any, Generic

import numpy as np
from pydantic import Field, field_validator

from app.schema.declaring.results import Outcome, R
from app.schema.fields.model import Request
from app.schema.fields.types import Shown, Whole, about, about_term, limited
from app.schema.words import glossary
from app.schema.words.text import Text
from engine.simulation.sampling import Batch, Plan, Sampler
from engine.simulation.sketch import Sketch
from engine.simulation.summary import Fan, Tally

Summary = dict[str, Any]  # of Tally, Fan or array: whatever merges by `+`
_CLASSES = {kind.__name__: kind for kind in (Tally, Fan, Sketch)}


class Seeded(Request):
    seed: Annotated[
        Annotated[int, Whole(0, 2**31 - 1)] | None,
        about(
            "Seed",
            "난수 시드",
            Text(
                "The same seed gives the same result. One is chosen if you give none.",
                "시드가 같으면 결과도 같습니다. 비워 두면 임의로 정합니다.",
            ),
        ),
        Field(validate_default=True),
    ] = None

    @field_validator("seed")
    @classmethod
    def _chosen(cls, seed: int | None) -> int:
        return secrets.randbelow(2**31) if seed is None else seed


class Sampled(Seeded):
    draws: Annotated[
        int,
        Whole(1),
        limited("max_draws"),
        Shown("count"),
        about_term(
            glossary.DRAWS,
            Text(
                "More give a steadier result, and take longer.",
                "많을수록 결과가 안정되지만 시간이 더 걸립니다.",
            ),
        ),
    ] = 65_536
    sampler: Annotated[
        Sampler,
        about(
            "Sampler",
            "표본 추출법",
            Text(
                "Scrambled Sobol points, or pseudo-random numbers.",
                "소볼 준난수 또는 의사난수입니다. 같은 시행 횟수에서는 대개 소볼이 더 정확합니다.",
            ),
        ),
    ] = "sobol"

    def plan(self, *, width: int, cost: int) -> Plan:
        return Plan(draws=self.draws, seed=self.seed or 0, sampler=self.sampler, width=width, cost=cost)


@dataclass(frozen=True)
class MonteCarlo(Generic[R]):
    plan: Plan
    simulate: Callable[[Batch], Summary]
    conclude: Callable[[Summary], Outcome[R]]

    @property
    def chunks(self) -> int:
        return self.plan.chunks

    def run(self, index: int) -> bytes:
        with np.errstate(all="ignore"):
            return pack(reduce(_merged, map(self.simulate, self.plan.batches(index))))

    def finish(self, parts: Iterable[bytes]) -> Outcome[R]:
        return self.conclude(reduce(_merged, map(unpack, parts)))


def _merged(first: Summary, second: Summary) -> Summary:
    """Into `first`, a part at a time, so that a large summary is never held twice."""
    for name in first:
        first[name] = first[name] + second[name]
    return first


def pack(value: Any) -> bytes:
    """Plain data, arrays and summaries as compressed JSON, bit for bit. Not pickle, which runs code."""
    return zlib.compress(json.dumps(value, default=_encoded).encode(), 1)


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed), object_hook=_decoded)


def _encoded(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == np.int64 and value.ndim == 1 and len(value) > 1:
        # Sketches are most of a summary, and their bins and counts move in small steps.
        steps = np.diff(value)
        small = steps.astype(np.min_scalar_type(min(int(steps.min()), -int(steps.max()) - 1)))
        text = base64.b64encode(zlib.compress(small.tobytes(), 1)).decode()
        return {"<steps>": [int(value[0]), small.dtype.str, text]}
    if isinstance(value, np.ndarray):
        return {"<array>": [value.dtype.str, value.shape, base64.b64encode(value.tobytes()).decode()]}
    if isinstance(value, np.generic):
        return value.item()
    return {"<class>": [type(value).__name__, vars(value)]}


def _decoded(fields: dict[str, Any]) -> Any:
    if "<steps>" in fields:
        first, dtype, text = fields["<steps>"]
        steps = np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype)
        return np.concatenate([[first], steps], dtype=np.int64).cumsum()
    if "<array>" in fields:
        dtype, shape, data = fields["<array>"]
        return np.frombuffer(base64.b64decode(data), dtype).reshape(shape)
    if "<class>" in fields:
        name, attributes = fields["<class>"]
        return _CLASSES[name](**attributes)
    return fields
