"""The whole result as data for staff's charts. Amounts of envy are cents per unit of weight.

- `in-money`: false for ranks without a top value, where a first choice counts as 100 cents.
- `steps`: the proof that envy is unavoidable, if there is one. Each has `kind` (`envy`, `crowd`,
  `shortage` or `search`), `text`, `weight` (None in the last step), and `families` and `rooms`,
  each a `count` and a few `examples`. A long proof omits `steps-left-out` before its last.
- `budget-cents` (None without one), `subsidy-cents`, and `slack-cents` (None if nothing is paid).
- `unpaid-remedy`, where the mechanism pays nothing and envy is left: `needed-cents`, the least
  subsidies that would remove it from this very assignment, or else a `cycle` that none can.
- `empty`: the empty homes that somebody prefers. `homes` counts them and `families` those who do;
  `examples` are the most wanted, each a `home` with its `building` and `room-type`, how many
  `alike` homes are empty (itself included), and how many `families` prefer it.
- `by-weight` and `by-place`: heat maps of who envies whom. `rows` are bands of weight, each with
  `label`, `lightest`, `heaviest` and its number of `families`. `columns` are the same bands, or
  the places of the envied homes, each with `label` and `families`; `by-place` says in `by` whether
  they are of `building`, `room-type` or `home`, and its last column may gather the `rest`.
  `cells[row][column]` has `envious`, the row's families who envy someone in the column, `of`, the
  size of the row, and `largest-cents`.
- `arcs`: every `from`, `to` and `cents` of envy; None above `MOST_DRAWN` placed families.
"""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.family_housing.checks.envy import Envy
from fairhall.engine.mechanisms.family_housing.checks.housing import Housing
from fairhall.engine.mechanisms.family_housing.checks.subsidies import LeastSubsidies
from fairhall.engine.mechanisms.family_housing.problem import Array, Problem, as_number
from fairhall.engine.mechanisms.interface import Result
from fairhall.engine.spreadsheets.numbers import plain

MOST_BANDS = 12
MOST_DRAWN = 40
MOST_STEPS = 60
EXAMPLES = 8

Data = dict[str, Any]


def chart_data(problem: Problem, result: Result) -> Data:
    housing = Housing(problem, result.assignments)
    envy = Envy(housing)
    steps = result.report.get("reason", {}).get("steps", [])
    shown = steps[:-1][: MOST_STEPS - 1] + steps[-1:]
    bands, band_of = _bands(housing)
    by, places, place_of = _places(housing)
    return {
        "in-money": problem.in_money,
        "steps": [_step(step) for step in shown],
        "steps-left-out": len(steps) - len(shown),
        "budget-cents": problem.budget,
        "subsidy-cents": sum(housing.cents),
        "slack-cents": result.report.get("slack-cents"),
        "unpaid-remedy": None if problem.pays else _remedy(housing),
        "empty": _empty_homes(housing),
        "by-weight": _heat_map(envy, bands, band_of, bands, band_of),
        "by-place": {"by": by, **_heat_map(envy, bands, band_of, places, place_of)},
        "arcs": _arcs(envy) if len(housing.families) <= MOST_DRAWN else None,
    }


def _step(step: Mapping[str, Any]) -> Data:
    named = {key: step.get(key, []) for key in ("families", "rooms")}
    lists = {key: {"count": len(ids), "examples": ids[:EXAMPLES]} for key, ids in named.items()}
    return {"kind": step["kind"], "text": step["text"], "weight": step.get("weight"), **lists}


def _remedy(housing: Housing) -> Data | None:
    subsidies = LeastSubsidies(housing)
    if subsidies.cycle:
        return {"cycle": subsidies.cycle}
    return {"needed-cents": subsidies.needed} if subsidies.needed else None


def _empty_homes(housing: Housing) -> Data:
    admirers, taken = housing.covets.sum(axis=0), set(housing.homes)
    wanted = sorted(np.flatnonzero(admirers).tolist(), key=lambda t: -admirers[t])
    examples = [
        {
            "home": home.id,
            "building": home.building,
            "room-type": home.room_type,
            "alike": int(housing.vacancies[t]),
            "families": int(admirers[t]),
        }
        for t in wanted[:EXAMPLES]
        for home in [next(home for home in housing.problem.types[t] if home not in taken)]
    ]
    return {
        "homes": int(housing.vacancies[wanted].sum()),
        "families": int(housing.prefers_empty.sum()),
        "examples": examples,
    }


def _bands(housing: Housing) -> tuple[list[Data], list[int]]:
    """A band for each weight, or with too many weights, bands of about equally many families."""
    tally = Counter(family.weight for family in housing.families)
    grouped: dict[int, list[Decimal]] = {}
    lighter = 0
    for number, weight in enumerate(sorted(tally)):
        key = number if len(tally) <= MOST_BANDS else lighter * MOST_BANDS // tally.total()
        grouped.setdefault(key, []).append(weight)
        lighter += tally[weight]
    bands = [
        {
            "label": _band_label(weights),
            "lightest": as_number(weights[0]),
            "heaviest": as_number(weights[-1]),
            "families": sum(tally[weight] for weight in weights),
        }
        for weights in grouped.values()
    ]
    band = {weight: b for b, weights in enumerate(grouped.values()) for weight in weights}
    return bands, [band[family.weight] for family in housing.families]


def _band_label(weights: list[Decimal]) -> str:
    lightest, heaviest = plain(weights[0]), plain(weights[-1])
    return (
        _("%(lightest)s to %(heaviest)s") % {"lightest": lightest, "heaviest": heaviest}
        if weights[1:]
        else lightest
    )


def _places(housing: Housing) -> tuple[str, list[Data], list[int]]:
    """The first label that tells homes apart. Past the fullest places, the rest are one."""
    labels = {
        "building": [home.building or _("No building") for home in housing.homes],
        "room-type": [home.room_type or _("No room type") for home in housing.homes],
        "home": [home.id for home in housing.homes],
    }
    by = next((key for key, names in labels.items() if len(set(names)) > 1), "home")
    tally = Counter(labels[by])
    most = MOST_BANDS if len(tally) <= MOST_BANDS else MOST_BANDS - 1
    kept = sorted(name for name, _count in tally.most_common(most))
    places = [{"label": name, "families": tally[name], "rest": False} for name in kept]
    if rest := tally.total() - sum(tally[name] for name in kept):
        places.append({"label": _("All others"), "families": rest, "rest": True})
    column = {name: c for c, name in enumerate(kept)}
    return by, places, [column.get(name, len(kept)) for name in labels[by]]


def _heat_map(
    envy: Envy, rows: list[Data], row_of: list[int], columns: list[Data], column_of: list[int]
) -> Data:
    largest: Array = np.zeros((len(columns), len(row_of)), envy.exact)
    for node in envy.housing.nodes:
        best_paid = {column_of[j]: j for j in sorted(node, key=envy.paid.__getitem__)}
        for column, j in best_paid.items():
            largest[column] = np.maximum(largest[column], envy.towards(j))
    cells = [
        [
            {"envious": int((cents > 0).sum()), "of": len(cents), "largest-cents": int(cents.max())}
            for cents in largest[:, np.equal(row_of, row)]
        ]
        for row in range(len(rows))
    ]
    return {"rows": rows, "columns": columns, "cells": cells}


def _arcs(envy: Envy) -> list[Data]:
    ids = [family.id for family in envy.housing.families]
    towards = [envy.towards(j).tolist() for j in range(len(ids))]
    return [
        {"from": envier, "to": envied, "cents": towards[j][i]}
        for i, envier in enumerate(ids)
        for j, envied in enumerate(ids)
        if towards[j][i]
    ]
