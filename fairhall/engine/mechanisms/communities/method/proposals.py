"""Deferred acceptance, in which students propose (Gale and Shapley)."""

import numpy as np

from fairhall.engine.mechanisms.communities.method.draw import Draw
from fairhall.engine.mechanisms.communities.problem import WAITLIST, Ints


class Proposals:
    """Both sides' strict orders, worked out once for any number of runs."""

    def __init__(self, draw: Draw) -> None:
        self.draw = draw
        self.lists = np.lexsort((-draw.score, draw.rank), axis=0)  # further ties: picking order
        self.standing = np.empty_like(draw.best_first)  # each student's place in `best_first`
        np.put_along_axis(self.standing, draw.best_first, np.arange(draw.m), axis=1)

    def run(self, caps: Ints) -> Ints:
        """The students' best assignment without justified envy. The refused all propose at once."""
        draw = self.draw
        kept = [np.empty(0, np.int64)] * draw.n  # standings, in order
        bar = np.where(caps > 0, draw.m, 0)  # a proposer's standing must be below it
        asked = np.zeros(draw.m, np.int64)
        proposing = np.arange(draw.m)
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
                refused.append(draw.best_first[i, line[caps[i] :]])
                if len(line) >= caps[i]:
                    bar[i] = kept[i][-1]
            proposing = np.concatenate(refused)
            proposing = proposing[asked[proposing] < draw.n]
        places = np.full(draw.m, WAITLIST)
        for i, standings in enumerate(kept):
            places[draw.best_first[i, standings]] = i
        return places
