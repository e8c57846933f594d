"""Finding people in running text, where an ID such as 12 may as well be a count or a room."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping

from fairhall.engine.language import LANGUAGE

GAP = "[…]"
FEW = 50  # up to so many phrases, a plain search rules most texts out sooner

_START = re.compile(r"(?<!\w)(?<!\w[-.@])(?<!\d,)\S")
_END = re.compile(r"(?<=\S)(?!\w|[-.@]\w|,\d)")
_NOUN = re.compile(r"(?:\b(?:students?|family|department|group|id|applicant) \"?|#)$", re.I)
_PLACE = re.compile(r"\b(?:rooms?|homes?|suite|in|weight|holds|of) \"?$", re.I)
_LIST_BEFORE = re.compile(r"(?:[:,;] |\(|\b(?:and|with|from|such as) |^)$")
_LIST_AFTER = re.compile(r"[,.;)]| and | with | \(|$")
_LIST_OF_PLACES = re.compile(r"\b(?:rooms|homes) (?:\w[\w-]*(?:, | and ))+$", re.I)
_COUNTED = re.compile(r" (?:student|famil|people|bed|room|home|seat|place|more|day|week)")


class TextReplacer:
    """Replaces whole phrases, in any case. One that could be something else needs its context."""

    def __init__(self, phrases: Mapping[str, str], places: Collection[str] = ()) -> None:
        self.phrases = {_plain(old): new for old, new in phrases.items() if old}
        self.places = {_plain(place) for place in places}
        self.longest = max(map(len, [*self.phrases, *self.places]), default=0)
        self.unspaced = [old for old in self.phrases if _is_unspaced(old)]

    def certain(self, text: str) -> str:
        """For cells and letters, in which a bare number has no context to go by."""
        return self._replace(text, "never")

    def sentence(self, text: str) -> str:
        """For Fairhall's own sentences, which introduce an ID with a noun, quote it or list it.

        Only the English nouns are known, so in another language a number goes when in doubt.
        """
        return self._replace(text, "introduced") if LANGUAGE.startswith("en") else self.note(text)

    def note(self, text: str) -> str:
        """For what people wrote: a number goes unless it reads as a count or a place."""
        return self._replace(text, "unless-counted")

    def finds(self, text: str) -> bool:
        return self.certain(text) != text

    def _replace(self, text: str, doubtful: str) -> str:
        if len(self.phrases) <= FEW and not any(map(_plain(text).__contains__, self.phrases)):
            return text
        parts, done = [], 0
        for start, end, phrase in self._spans(text):
            if phrase in self.phrases and (
                not self._is_doubtful(phrase)
                or _reads_as_id(text[max(0, start - 60) : start], text[end : end + 12], doubtful)
            ):
                parts += [text[done:start], self.phrases[phrase]]
                done = end
        text = "".join(parts) + text[done:]
        for phrase in self.unspaced:
            text = text.replace(phrase, self.phrases[phrase])
        return text

    def _spans(self, text: str) -> Iterator[tuple[int, int, str]]:
        """The longest known phrase at each word, so that a room's name hides the number in it."""
        ends, done = {match.start() for match in _END.finditer(text)}, 0
        for start in (match.start() for match in _START.finditer(text)):
            if start < done:
                continue
            for end in filter(ends.__contains__, range(start + self.longest + 4, start, -1)):
                if (phrase := _plain(text[start:end])) in self.phrases or phrase in self.places:
                    yield start, end, phrase
                    done = end
                    break

    def _is_doubtful(self, phrase: str) -> bool:
        is_count = phrase.isdigit() and len(phrase) < 6 and not phrase.startswith("0")
        return is_count or len(phrase) < 3 or phrase in self.places


def _reads_as_id(before: str, after: str, rule: str) -> bool:
    if rule == "never" or _COUNTED.match(after):
        return False
    if _NOUN.search(before):
        return True
    if _PLACE.search(before) or _LIST_OF_PLACES.search(before):
        return False
    is_quoted = before.endswith('"') and after.startswith('"')
    is_listed = _LIST_BEFORE.search(before) and _LIST_AFTER.match(after)
    return rule == "unless-counted" or is_quoted or bool(is_listed)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text.casefold())


def _is_unspaced(text: str) -> bool:
    return len(text) > 1 and all(unicodedata.east_asian_width(letter) == "W" for letter in text)
