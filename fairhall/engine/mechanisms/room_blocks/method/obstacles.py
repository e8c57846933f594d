"""Quick proofs that a notion cannot be had. Each is data that names no department."""

import math
from collections import defaultdict
from dataclasses import asdict

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.flows import Supply, can_meet
from fairhall.engine.mechanisms.room_blocks.method.stock import FULL, Stock
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion
from fairhall.engine.mechanisms.room_blocks.unmet_promise import Reason, Why, reason


def obstacle(stock: Stock, notion: Notion) -> Reason | None:
    """For `sd-proportional` the answer is complete: without an obstacle, it can be had."""
    departments, rooms = stock.departments, stock.rooms
    if rooms < departments:
        return reason(Why.TOO_FEW_ROOMS, departments=departments, rooms=rooms)
    if notion is Notion.WEAK_SD_PROPORTIONAL:
        return None
    if notion is Notion.SD_ENVY_FREE:
        return _first_choices_clash(stock) or _dues_clash(stock) or _twins_clash(stock)
    if notion is Notion.SD_PROPORTIONAL:
        return _first_choices_clash(stock) or _dues_clash(stock)
    if stock.is_equal and rooms == departments:
        return _first_choices_clash(stock)
    if stock.is_equal and not stock.has_ties:
        losers = departments - len(np.unique(stock.tiers.argmin(axis=1)))
        if rooms < (needed := departments + losers):
            return reason(Why.NO_SECOND_ROOMS, departments=losers, needed=needed, rooms=rooms)
    return _indifference_clash(stock)


def _indifference_clash(stock: Stock) -> Reason | None:
    """Departments with one tier escape envy only at the top rate of rooms to entitlement."""
    weights = stock.weights[stock.depths == 1].tolist()
    if not weights:
        return None
    needed = stock.least_top_rate(math.gcd(*weights)) * sum(weights)
    if needed + stock.departments - len(weights) <= stock.rooms:
        return None
    return reason(Why.NO_EXACT_COUNTS, departments=len(weights))


def _first_choices_clash(stock: Stock) -> Reason | None:
    alike: dict[bytes, list[int]] = defaultdict(list)
    for i, tiers in enumerate(stock.tiers):
        alike[(tiers == 0).tobytes()].append(i)
    rivals = max(alike.values(), key=lambda group: len(group) - stock.sizes[group[0], 0])
    if len(rivals) > (rooms := int(stock.sizes[rivals[0], 0])):
        return reason(Why.SAME_FIRST_CHOICE, departments=len(rivals), rooms=rooms)
    if not (supply := Supply(stock, stock.no_needs() + 1)).suffices:
        return reason(Why.FEW_FIRST_CHOICES, **asdict(supply.shortage()))
    return None


def _dues_clash(stock: Stock) -> Reason | None:
    needs = stock.to_reach(FULL)
    if broken := int((needs == stock.to_exceed(FULL))[:, -1].sum()):
        needed = int(needs[:, -1].sum())
        return reason(Why.DUE_NOT_WHOLE, departments=broken, needed=needed, rooms=stock.rooms)
    if not (supply := Supply(stock, needs)).suffices:
        return reason(Why.DUES_OVERLAP, **asdict(supply.shortage()))
    return None


def _twins_clash(stock: Stock) -> Reason | None:
    return None if can_meet(stock, twin_needs(stock)) else reason(Why.NO_EXACT_PROPORTION)


def twin_needs(stock: Stock) -> Array:
    """Without envy, departments that have a level in common hold it in exact proportion."""
    twins: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for i, tiers in enumerate(stock.tiers):
        masks = [0] * int(stock.depths[i])
        for class_, tier in enumerate(tiers.tolist()):
            masks[tier] |= 1 << class_
        level = 0
        for k, mask in enumerate(masks):
            level |= mask
            twins[level].append((i, k))
    needs, weights = stock.to_reach(FULL), stock.weights.tolist()
    for group in twins.values():
        if len(group) > 1:
            unit = math.gcd(*(weights[i] for i, _ in group))
            times = max(-(-int(needs[i, k]) // (weights[i] // unit)) for i, k in group)
            for i, k in group:
                needs[i, k] = min(times * (weights[i] // unit), stock.rooms + 1)
    return np.maximum.accumulate(needs, axis=1)
