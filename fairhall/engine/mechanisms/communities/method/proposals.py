"""Deferred acceptance, in which students propose (Gale and Shapley)."""

import numpy as np

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Ints


class Proposals:
    """Both sides' strict orders, worked out once for any number of runs."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        # Further ties go by the picking order.
        self.lists = np.lexsort((-instance.score, instance.rank), axis=0)
        self.standing = np.empty_like(instance.best_first)  # each student's place in `best_first`
        np.put_along_axis(self.standing, instance.best_first, np.arange(instance.m), axis=1)

    def run(self, caps: Ints) -> Ints:
        """The students' best assignment without justified envy. The refused all propose at once."""
        instance = self.instance
        kept = [np.empty(0, np.int64)] * instance.n  # standings, in order
        bar = np.where(caps > 0, instance.m, 0)  # a proposer's standing must be below it
        asked = np.zeros(instance.m, np.int64)
        proposing = np.arange(instance.m)
        while len(proposing):
            target = self.lists[asked[proposing], proposing]
            asked[proposing] += 1
            standing = self.standing[target, proposing]
            heard = standing < bar[target]
            refused = [proposing[~heard]]
            target, standing = target[heard], standing[heard]
            for i in np.unique(target).tolist():
                line = np.sort(np.concatenate([kept[i], standing[target == i]]), kind="stable")
                kept[i] = line[: caps[i]]
                refused.append(instance.best_first[i, line[caps[i] :]])
                if len(line) >= caps[i]:
                    bar[i] = kept[i][-1]
            proposing = np.concatenate(refused)
            proposing = proposing[asked[proposing] < instance.n]
        places = np.full(instance.m, WAITLIST)
        for i, standings in enumerate(kept):
            places[instance.best_first[i, standings]] = i
        return places
