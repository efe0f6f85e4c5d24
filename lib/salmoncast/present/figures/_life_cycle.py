"""Diagrams of a salmon's life. They are drawings of typical cases, not data."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from salmoncast.present import style

_RIVER, _SEA = "#D5EBDD", "#CFE3F3"
# Winters in fresh water after emerging, and winters at sea: the European age.
_COMMON_AGES = {
    "Pink": (0, 1),
    "Coho": (1, 1),
    "Chum": (0, 3),
    "Sockeye": (1, 3),
    "Chinook": (1, 4),
}


def _fish(axes: Any, x: float, y: float, length: float, colour: str, facing: int = 1) -> None:
    along = np.linspace(0, 1, 40)
    depth = 0.125 * np.sin(np.pi * (0.1 + 0.9 * along) ** 1.25) ** 0.75 + 0.004
    parts = [
        (np.r_[along, along[::-1]], np.r_[depth, -depth[::-1]]),
        ([0.06, -0.15, -0.09, -0.15], [0, 0.13, 0, -0.13]),  # tail
        ([0.44, 0.47, 0.62], [0.1, 0.2, 0.1]),  # dorsal fin
        ([0.14, 0.14, 0.21], [0.05, 0.1, 0.07]),  # adipose fin
        ([0.18, 0.19, 0.31], [-0.06, -0.15, -0.08]),  # anal fin
    ]
    for across, up in parts:
        xs, ys = x + facing * length * (np.array(across) - 0.43), y + length * np.array(up)
        axes.fill(xs, ys, color=colour, lw=0)
    axes.plot(x + facing * length * 0.47, y + length * 0.02, "o", color="white", ms=1.3 * length)


def cycle() -> Figure:
    """From eggs to spawners, with the evidence that each stage offers."""
    figure, axes = style.subplots(height=4.9)
    axes.set(xlim=(0, 10), ylim=(0, 9.4), aspect="equal")
    axes.axis("off")
    for left, colour, name in ((0, _RIVER, "RIVER"), (5, _SEA, "SEA")):
        axes.axvspan(left, left + 5, color=colour, lw=0)
        axes.text(left + 2.5, 9.0, name, ha="center", color=style.GREY, weight="bold")
    eggs = 0.17 * np.array([(-1, 0), (0, 0.1), (1, 0), (-0.5, 0.9), (0.5, 0.95)]) * 1.3
    axes.plot(1.6 + eggs[:, 0], 7.3 + eggs[:, 1], "o", color=style.ORANGE, ms=8)
    _fish(axes, 5, 8.0, 0.9, style.GREY)
    _fish(axes, 8.3, 6.6, 1.4, style.GREY)
    _fish(axes, 7.7, 2.5, 2.0, style.BLUE, -1)
    _fish(axes, 3.2, 1.9, 2.0, style.BLUE, -1)
    _fish(axes, 1.6, 5.0, 2.0, style.RED)
    stages = [
        (1.6, 6.9, "1 Eggs", ""),
        (5, 7.6, "2 Smolts", "counted and tagged"),
        (8.3, 6.15, "3 Growing at sea", "surveyed, and\nsome return early"),
        (7.7, 1.95, "4 Adults", "caught, and\ntheir tags read"),
        (3.2, 1.35, "5 Running upriver", "counted at a weir"),
        (1.6, 4.45, "6 Spawners", "the escapement"),
    ]
    for x, y, stage, evidence in stages:
        axes.text(x, y, stage, ha="center", va="top", weight="bold")
        axes.text(x, y - 0.45, evidence, ha="center", va="top", size=10.5)
    arrows = [
        ((2.3, 7.7), (4.2, 8.1)),
        ((5.8, 8.1), (7.8, 7.1)),
        ((8.5, 4.7), (8.1, 3.1)),
        ((6.4, 2.3), (4.6, 1.9)),
        ((2.0, 2.2), (1.4, 3.4)),
        ((1.3, 5.5), (1.4, 6.35)),
    ]
    look = {"arrowstyle": "-|>", "color": style.BLACK, "connectionstyle": "arc3,rad=-0.15"}
    for start, end in arrows:
        axes.annotate("", end, start, arrowprops=look)
    return figure


def species() -> Figure:
    """A common life of each species, from its parents' spawning to its own."""
    figure, axes = style.subplots(height=2.9)
    for place, (fresh, sea) in enumerate(_COMMON_AGES.values()):
        leaves, age = fresh + 0.7, fresh + sea + 1  # eggs laid in autumn; smolts leave in spring
        axes.barh(place, leaves, 0.6, color=style.GREEN)
        axes.barh(place, age - leaves, 0.6, leaves, color=style.SKY)
        axes.text(age + 0.1, place, f"age {fresh}.{sea}", va="center")
    axes.set_yticks(range(len(_COMMON_AGES)), list(_COMMON_AGES))
    axes.set(xlabel="Years since the parents spawned", xlim=(0, 7.2), ylim=(4.5, -0.5))
    axes.grid(False, axis="y")
    keys = {"Fresh water": style.GREEN, "Sea": style.SKY}
    axes.legend(handles=[Patch(color=c, label=name) for name, c in keys.items()], loc="upper right")
    return figure
