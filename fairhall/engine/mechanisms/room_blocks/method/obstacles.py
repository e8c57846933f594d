"""Quick proofs that a notion cannot be had. Each is data that names no department."""

import math
from collections import defaultdict
from dataclasses import asdict

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.flows import Supply, can_meet
from fairhall.engine.mechanisms.room_blocks.method.instance import FULL, Instance
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion
from fairhall.engine.mechanisms.room_blocks.unmet_promise import Cause, Reason, reason


def obstacle(instance: Instance, notion: Notion) -> Reason | None:
    """For `sd-proportional` the answer is complete: without an obstacle, it can be had."""
    departments, rooms = instance.departments, instance.rooms
    if rooms < departments:
        return reason(Cause.TOO_FEW_ROOMS, departments=departments, rooms=rooms)
    if notion is Notion.WEAK_SD_PROPORTIONAL:
        return None
    if notion is Notion.SD_ENVY_FREE:
        return _first_choices_clash(instance) or _dues_clash(instance) or _twins_clash(instance)
    if notion is Notion.SD_PROPORTIONAL:
        return _first_choices_clash(instance) or _dues_clash(instance)
    if instance.is_equal and rooms == departments:
        return _first_choices_clash(instance)
    if instance.is_equal and not instance.has_ties:
        losers = departments - len(np.unique(instance.tiers.argmin(axis=1)))
        if rooms < (needed := departments + losers):
            return reason(Cause.NO_SECOND_ROOMS, departments=losers, needed=needed, rooms=rooms)
    return _indifference_clash(instance)


def _indifference_clash(instance: Instance) -> Reason | None:
    """Departments with one tier escape envy only at the top rate of rooms to entitlement."""
    weights = instance.weights[instance.depths == 1].tolist()
    if not weights:
        return None
    needed = instance.least_top_rate(math.gcd(*weights)) * sum(weights)
    if needed + instance.departments - len(weights) <= instance.rooms:
        return None
    return reason(Cause.NO_EXACT_COUNTS, departments=len(weights))


def _first_choices_clash(instance: Instance) -> Reason | None:
    alike: dict[bytes, list[int]] = defaultdict(list)
    for i, tiers in enumerate(instance.tiers):
        alike[(tiers == 0).tobytes()].append(i)
    rivals = max(alike.values(), key=lambda group: len(group) - instance.sizes[group[0], 0])
    if len(rivals) > (rooms := int(instance.sizes[rivals[0], 0])):
        return reason(Cause.SAME_FIRST_CHOICE, departments=len(rivals), rooms=rooms)
    if not (supply := Supply(instance, instance.no_needs() + 1)).suffices:
        return reason(Cause.FEW_FIRST_CHOICES, **asdict(supply.shortage()))
    return None


def _dues_clash(instance: Instance) -> Reason | None:
    needs = instance.to_reach(FULL)
    if broken := int((needs == instance.to_exceed(FULL))[:, -1].sum()):
        needed = int(needs[:, -1].sum())
        return reason(Cause.DUE_NOT_WHOLE, departments=broken, needed=needed, rooms=instance.rooms)
    if not (supply := Supply(instance, needs)).suffices:
        return reason(Cause.DUES_OVERLAP, **asdict(supply.shortage()))
    return None


def _twins_clash(instance: Instance) -> Reason | None:
    return None if can_meet(instance, twin_needs(instance)) else reason(Cause.NO_EXACT_PROPORTION)


def twin_needs(instance: Instance) -> Array:
    """Without envy, departments that have a level in common hold it in exact proportion."""
    twins: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for i, tiers in enumerate(instance.tiers):
        masks = [0] * int(instance.depths[i])
        for class_, tier in enumerate(tiers.tolist()):
            masks[tier] |= 1 << class_
        level = 0
        for k, mask in enumerate(masks):
            level |= mask
            twins[level].append((i, k))
    needs, weights = instance.to_reach(FULL), instance.weights.tolist()
    for group in twins.values():
        if len(group) > 1:
            unit = math.gcd(*(weights[i] for i, _ in group))
            times = max(-(-int(needs[i, k]) // (weights[i] // unit)) for i, k in group)
            for i, k in group:
                needs[i, k] = min(times * (weights[i] // unit), instance.rooms + 1)
    return np.maximum.accumulate(needs, axis=1)
