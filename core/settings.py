"""The choices that hold for a whole run. Each Processing parameter of the same name, in capitals, sets one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .errors import InputError
from .messages import DECLARED, Level, codes_in

if TYPE_CHECKING:
    from .budget import Budget


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    seed: int = 0
    norm: float = math.nan
    signal_value: float = math.nan
    trajectory_length: float = math.nan
    level_offset: float = 0.0

    spacing: float = 25.0
    land_side: str = "auto"
    reach_water: float = 100.0
    reach_land: float = 150.0
    max_gap: float = 5.0
    subsoil_distance: float = 1000.0
    level_distance: float = 10000.0

    section_length: float = 100.0
    section_rule: str = "one_plus"
    assembly: str = "smallest"
    accept: str = ""
    crest_rule: str = "water_level"
    grass_rule: str = "computed"
    disused: str = "skip"
    other_pipes: str = "skip"
    chainage: float = math.nan
    pipe_depth: float = 1.0
    slip_model: str = "both"
    dilatancy: str = "none"

    omega_piping: float = 0.24
    a_piping: float = 0.4
    b_piping: float = 300.0
    omega_stability: float = 0.04
    a_stability: float = 0.033
    b_stability: float = 50.0
    omega_overtopping: float = 0.24
    n_overtopping: float = 2.0
    omega_armour: float = 0.1

    pipe_growth: str = "off"
    interaction: str = "off"
    years: int = 25
    yearly_rise: float = 0.0
    time_steps: int = 48
    samples: int = 0

    target: str = "n_cross"
    target_beta: float = math.nan
    well_price: float = 1737.52
    well_metre_price: float = 130.62
    berm_price: float = 26.11
    land_price: float = 0.0
    well_life: float = 20.0
    berm_life: float = 100.0
    horizon: float = 100.0
    discount_rate: float = 2.5

    crest_levels: str = ""
    outer_slopes: str = ""
    stone_sizes: str = ""
    berm_heights: str = ""
    berm_ratio: float = 2.0
    budget: str = "ninety_ten"
    dike_price: float = 27.5
    fill_price: float = 16.5
    footprint_price: float = 216.0
    rock_price: float = 250.0

    def __post_init__(self) -> None:
        doubts = sorted(code for code, message in DECLARED.items() if message.level is Level.DOUBT)
        for code in self.accepted:
            if code not in doubts:
                raise InputError(
                    "ACCEPT names '{code}', which is no doubt. Choose from: {codes}.",
                    code=code,
                    codes=", ".join(doubts),
                )

    @property
    def accepted(self) -> list[str]:
        """The codes of the doubts that the engineer answers for."""
        return codes_in(self.accept)

    @property
    def budgets(self) -> dict[str, Budget]:
        # The toolbox reads the defaults above, and must load even where numpy is missing.
        from .budget import Budget

        return {
            "piping": Budget(self.omega_piping, self.a_piping, self.b_piping),
            "stability": Budget(self.omega_stability, self.a_stability, self.b_stability),
            "overtopping": Budget(self.omega_overtopping, fixed_n=self.n_overtopping),
            "armour": Budget(self.omega_armour, fixed_n=self.n_overtopping),
        }
