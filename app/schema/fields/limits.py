"""How much one request may ask for. Each limit is a setting, and is named in its refusal."""

from pydantic import BaseModel, PositiveInt

from app.schema.words.text import Text


class Limits(BaseModel):
    max_body_bytes: PositiveInt = 10 * 2**20
    max_unzipped_bytes: PositiveInt = 100 * 2**20
    max_json_depth: PositiveInt = 32
    max_periods: PositiveInt = 1_200
    max_regression_rows: PositiveInt = 100_000
    max_lattice_steps: PositiveInt = 20_000
    max_sweep_cells: PositiveInt = 100_000
    max_draws: PositiveInt = 100_000_000
    max_contracts: PositiveInt = 1_000
    max_case_bytes: PositiveInt = 100 * 2**20  # a case as stored: its input and its result
    # Work is counted in cells, each about ten nanoseconds of one core.
    max_valuation_work: PositiveInt = 1_000_000_000
    max_simulation_work: PositiveInt = 100_000_000_000


def setting(name: str) -> str:
    return f"PPPVAL_{name.upper()}"


def over_limit(name: str, limit: int) -> Text:
    """The clause that every refusal of this sort shares. The Korean ends a sentence."""
    words = Text("over the limit of {limit:,} ({setting})", "한도 {limit:,}({setting})을(를) 넘습니다")
    return words.fill(limit=limit, setting=setting(name))
