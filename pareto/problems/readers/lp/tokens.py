"""The tokens of one section of an LP file, as arrays and one at a time."""

import numpy as np

from pareto.errors import InputError
from pareto.problems.readers.lp.lexicon import END, LABEL, NAME, SYMBOL, classify
from pareto.problems.readers.lp.names import Names
from pareto.problems.readers.lp.sections import Section
from pareto.problems.readers.lp.source import Source

_PADDING = 4  # tokens past the end, so that a parser may look ahead


class Tokeniser:
    def __init__(self, source: Source, sections: list[Section]) -> None:
        self.source = source
        names, lexicon = Names(source, sections), source.lexicon
        spelled, size = lexicon.words, len(lexicon.words)
        if names.whole:
            compound = np.flatnonzero(lexicon.kinds > NAME).tolist()
            lexicon.kinds[[each for each in compound if spelled[each] in names.whole]] = NAME
        parts = {part: 0 for each in names.parts.values() for part in each}
        parts = {part: place for place, part in enumerate(parts, size)}
        lexicon.extend(
            [(part, *((NAME, 1.0) if part in names.whole else classify(part))) for part in parts]
            + [("", END, 1.0)]
        )
        # A word that is cut up becomes `counts` tokens, which are listed in `flat` from `firsts`.
        self._counts, self._firsts = np.ones(size, np.int64), np.arange(size)
        cut_up, counts = list(names.parts), [len(each) for each in names.parts.values()]
        self._counts[cut_up] = counts
        self._firsts[cut_up] = size + np.cumsum(counts) - counts
        flat = [parts[part] for each in names.parts.values() for part in each]
        self._flat = np.concatenate((np.arange(size), np.array(flat, np.int64)))
        self.columns = np.full(len(spelled), -1)  # of each word, once it is known

    def tokens(self, section: Section) -> "Tokens":
        words, lexicon = self.source.words, self.source.lexicon
        places = np.arange(section.start, section.stop)
        ids = words.ids[section.start : section.stop]
        opens_line = words.opens_line[section.start : section.stop]
        if (self._counts > 1)[ids].any():
            counts = self._counts[ids]
            within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
            ids = self._flat[np.repeat(self._firsts[ids], counts) + within]
            places = np.repeat(places, counts)
            opens_line = np.repeat(opens_line, counts) & (within == 0)
        kinds = lexicon.kinds[ids]
        symbols = np.flatnonzero(kinds[1:] == SYMBOL) + 1
        if colons := [at for at in symbols.tolist() if lexicon.words[ids[at]] == ":"]:
            kinds[np.array(colons) - 1] = LABEL
            ids, kinds = np.delete(ids, colons), np.delete(kinds, colons)
            places, opens_line = np.delete(places, colons), np.delete(opens_line, colons)
        return Tokens(self, section, ids, kinds, opens_line, places)


class Tokens:
    def __init__(
        self,
        tokeniser: Tokeniser,
        section: Section,
        ids: np.ndarray,
        kinds: np.ndarray,
        opens_line: np.ndarray,
        places: np.ndarray,
    ) -> None:
        self.source, self.section, self.size = tokeniser.source, section, len(ids)
        self.words, self.columns = self.source.lexicon.words, tokeniser.columns
        self.ids = np.append(ids, [len(self.words) - 1] * _PADDING)
        self.kinds = np.append(kinds, np.full(_PADDING, END, np.uint8))
        self.opens_line = np.append(opens_line, [True] * _PADDING)
        self.values = self.source.lexicon.values[self.ids]
        self._places = places

    def __getitem__(self, at: int) -> str:
        word: str = self.words[self.ids[at]]
        return word

    def line(self, at: int) -> int:
        place = self._places[min(at, self.size - 1)] if self.size else self.section.heading
        return self.source.line(int(place))

    def written(self, at: int) -> str:
        """The whole word of which this token is a part."""
        return self.source.words[int(self._places[at])] if at < self.size else ""

    def error(self, at: int, cause: str) -> InputError:
        return self.source.draft.error(self.line(at), cause)
