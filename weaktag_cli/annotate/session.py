"""What the page can ask for and do. Every method is called with the lock held, and returns JSON."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xxhash

from weaktag_cli.annotate.cuts import cut_again, mended
from weaktag_cli.annotate.project import Project
from weaktag_cli.annotate.store import Change, RowChange, Store, WordChange
from weaktag_cli.annotate.tag_names import PLAIN_TAGS
from weaktag_cli.annotate.trainer import Trainer
from weaktag_cli.errors import UsageError, WeaktagError
from weaktag_cli.evaluation.check import Estimate
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.questions import UNSURE, WRONG_CUT, Answer, Place, Sentence, corpus_of
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.methods.predict import posteriors, predict
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.stages.answer_files import CHECKED, GOLD, PASSED_OVER, SPLITS, WORDS
from weaktag_cli.stages.check import outcomes
from weaktag_cli.stages.pool import Pool, lines_of_passages
from weaktag_cli.tagset import UPOS

Json = dict[str, Any]

_GOALS = {"teach": 300, "check": 200}
_N_EXAMPLES = 4
_MOST_TABS, _MOST_SHOWN, _MOST_UNDONE, _MOST_PASTED = 64, 5000, 200, 200


class Conflict(WeaktagError):
    """Another tab has got there first."""


@dataclass(frozen=True)
class Shown:
    sentence: Sentence
    is_given: bool  # cut into words by its file, which no row of splits changes


@dataclass(frozen=True)
class Question:
    shown: Shown
    word: int
    mode: str  # "teach" or "check"

    @property
    def place(self) -> Place:
        return self.shown.sentence.places[self.word]


@dataclass
class Tab:
    """It keeps its question over a reload, and no other tab is asked the same."""

    questions: dict[str, Question] = field(default_factory=dict)  # by mode
    history: list[tuple[list[Change], Question | None]] = field(default_factory=list)


class Session:
    def __init__(self, project: Project, store: Store, trainer: Trainer) -> None:
        self._project, self._store, self._trainer = project, store, trainer
        self._tabs: dict[str, Tab] = {}
        self._shown: dict[str, Shown] = {}
        self._estimated: tuple[object, object, Estimate | None] = None, None, None
        self._known_uses: Counter[tuple[str, str]] = Counter()
        if gold := project.inputs.gold:
            pairs = zip(gold.words.tolist(), gold.gold().tolist(), strict=True)
            self._known_uses.update(
                (gold.vocab[word], gold.tags.names[tag]) for word, tag in pairs if tag >= 0
            )
        entries = project.inputs.override.entries if project.inputs.override else {}
        self._known_uses.update((word, tags[0]) for word, tags in entries.items() if len(tags) == 1)
        self._known_uses = Counter(dict(self._known_uses.most_common(2000)))

    def state(self, tab: str, mode: str) -> Json:
        self._store.refresh()
        own = self._tab(tab)
        question = own.questions.pop(mode, None)
        if question is None or self._answer_to(question.place) or self._is_cut_otherwise(question.shown):
            question = self._next_question(mode)
        if question:
            own.questions[mode] = question
        return {
            "question": question and self._described(question),
            "examples": self._examples(),
            "can_undo": bool(own.history),
            "status": self.status(),
        }

    def status(self) -> Json:
        store, trainer, estimate = self._store, self._trainer, self._estimate()
        return {
            "counts": {"teach": len(store.answers(GOLD)), "check": len(store.answers(CHECKED))},
            "goals": _GOALS,
            "is_learning": trainer.view.version != store.version,
            "is_rebuilding": trainer.is_rebuilding,
            "is_saved": trainer.saved_version == store.version,
            "problem": trainer.problem,
            "estimate": estimate and {**estimate.to_json(), "text": str(estimate)},
        }

    def answer(self, tab: str, mode: str, sentence: str, word: int, answer: str, always: bool) -> Json:
        """``answer`` is a tag, or a note of why there is none."""
        self._store.refresh()
        question = Question(self._find(sentence, word), word, mode)
        notes = (UNSURE, WRONG_CUT) if mode == "check" else (UNSURE,)
        given = Answer(None, answer) if answer in notes else Answer(_checked_tag(answer))
        name = CHECKED if mode == "check" else GOLD if given.tag else PASSED_OVER
        if (earlier := self._answer_to(question.place)) is None:
            changes: list[Change] = [_change(name, question.shown, word, given)]
            if always and name == GOLD and self._can_list(question):
                spelled = normalise(question.place.word)
                entry = spelled if given.tag == "PROPN" else lower(spelled, self._trainer.view.model.lang)
                changes.append(RowChange(WORDS, entry, (f"{entry}\t{given.tag}",)))
            self._apply(tab, changes, question)
        elif earlier != (name, given):
            raise Conflict("That word was answered differently in another window, and that answer stands.")
        return self.state(tab, mode)

    def correct(self, tab: str, mode: str, sentence: str, tags: Mapping[int, str | None]) -> Json:
        """Set the tags of any words of a sentence."""
        self._store.refresh()
        changes: list[Change] = []
        for word, tag in tags.items():
            shown = self._find(sentence, word)
            if not self._is_for_check(shown.sentence.places[word]):
                changes.append(_change(GOLD, shown, word, Answer(_checked_tag(tag)) if tag else None))
                changes += [_change(PASSED_OVER, shown, word, None)] if tag else []
        self._apply(tab, changes, self._tab(tab).questions.get(mode))
        return self.state(tab, mode)

    def mend(self, tab: str, sentence: str, first: int, last: int, typed: str) -> Json:
        """Cut a run of tokens into the typed words. The next question is about the first of them."""
        shown, own = self._find(sentence, 0), self._tab(tab)
        if shown.is_given or not 0 <= first <= last < len(shown.sentence.tokens):
            raise UsageError("This cut cannot be changed here.")
        row, again, word = mended(shown.sentence, first, last, typed, self._trainer.view.tokeniser)
        self._apply(tab, [row], own.questions.get("teach"))
        own.questions["teach"] = Question(replace(shown, sentence=again), word, "teach")
        return self.state(tab, "teach")

    def undo(self, tab: str, mode: str) -> Json:
        own = self._tab(tab)
        if own.history:
            changes, question = own.history[-1]
            self._write(changes)
            own.history.pop()
            if question:
                mode, own.questions[question.mode] = question.mode, question
        return {**self.state(tab, mode), "mode": mode}

    def sentence(self, sentence: str) -> Json:
        return self._with_tags(self._find(sentence, 0))

    def tag(self, text: str) -> Json:
        tokeniser = self._trainer.view.tokeniser
        passage = Passage(f"{text}\n".replace("\r", "").encode(errors="replace"), "text", "the text", 1)
        lines = list(lines_of_passages([passage], tokeniser))
        pool = Pool.cut(lines[:_MOST_PASTED], tokeniser)
        found = [Shown(pool.sentence(index), False) for index in range(len(pool.lines))]
        return {"sentences": list(map(self._with_tags, found)), "left_out": len(lines) - len(found)}

    def _tab(self, name: str) -> Tab:
        return _most_recent(self._tabs, name, self._tabs.get(name) or Tab(), _MOST_TABS)

    def _find(self, name: str, word: int) -> Shown:
        if name not in self._shown or not 0 <= word < len(self._shown[name].sentence.words):
            raise Conflict("That sentence is no longer on the page.")
        return self._shown[name]

    def _write(self, changes: list[Change]) -> list[Change]:
        undoing = self._store.apply(changes)
        if any(change.file == SPLITS for change in undoing):
            self._trainer.update()
        return undoing

    def _apply(self, tab: str, changes: list[Change], question: Question | None) -> None:
        if undoing := self._write(changes):
            history = self._tab(tab).history
            history[:] = [*history[-_MOST_UNDONE:], (undoing, question)]

    def _answer_to(self, place: Place) -> tuple[str, Answer] | None:
        found = ((name, self._store.answers(name).get(place)) for name in self._store.answered_files)
        return next(((name, answer) for name, answer in found if answer), None)

    def _is_for_check(self, place: Place) -> bool:
        asked = (tab.questions["check"].place for tab in self._tabs.values() if "check" in tab.questions)
        return place in self._store.answers(CHECKED) or place in asked

    def _is_cut_otherwise(self, shown: Shown) -> bool:
        return (
            not shown.is_given and cut_again(shown.sentence, self._trainer.view.tokeniser) != shown.sentence
        )

    def _next_question(self, mode: str) -> Question | None:
        view, store = self._trainer.view, self._store
        taken = view.pool.tokens_at(q.place for tab in self._tabs.values() for q in tab.questions.values())
        done = {name: view.pool.tokens_at(store.answers(name)) for name in store.answered_files}
        if mode == "check":
            avoided = {*taken, *done[GOLD], *done[CHECKED], *done[PASSED_OVER]}
            token = next((token for token in view.questions.random_tokens() if token not in avoided), None)
        else:
            chooser = view.questions.chooser()
            chooser.answered([*done[GOLD], *done[PASSED_OVER], *taken])
            chooser.avoid(done[CHECKED])
            chooser.settled(row.partition("\t")[0] for row in store.rows(WORDS))
            token = chooser.best()
        if token is None:
            return None
        index, word = view.pool.locate(token)
        return Question(Shown(view.pool.sentence(index), bool(view.pool.lines[index].given)), word, mode)

    def _can_list(self, question: Question) -> bool:
        """Whether the word can have a row in the word list, which a spreadsheet must not run as a formula."""
        return question.mode == "teach" and question.place.word[:1].isalpha()

    def _described(self, question: Question) -> Json:
        """A check's question says nothing of what the model thinks."""
        order, model = [plain.tag for plain in PLAIN_TAGS], self._trainer.view.model
        if question.mode == "teach":
            corpus = corpus_of([question.shown.sentence])
            odds = np.eye(len(model.tags))[predict(model, corpus)[question.word]]
            if load_engine(model).has_posteriors:
                odds += posteriors(model, corpus)[question.word]
            likelihood = dict(zip(model.tags, odds.tolist(), strict=True))
            order.sort(key=lambda tag: -likelihood.get(tag, 0))
        sentence = self._laid_out(question.shown)
        return {
            "sentence": sentence,
            "word": question.word,
            "tags": order,
            "can_list": self._can_list(question),
        }

    def _laid_out(self, shown: Shown) -> Json:
        sentence = shown.sentence
        name = xxhash.xxh3_64_hexdigest(repr(shown).encode())
        _most_recent(self._shown, name, shown, _MOST_SHOWN)
        directions = Counter(map(unicodedata.bidirectional, sentence.letters))
        return {
            "id": name,
            "words": sentence.words,
            "tokens": [
                {"text": token.written, "words": list(token.words), "space": token.space_after}
                for token in sentence.tokens
            ],
            "translation": sentence.translation,
            "direction": "rtl" if directions["R"] + directions["AL"] > directions["L"] else "ltr",
            "can_mend": not shown.is_given,
        }

    def _with_tags(self, shown: Shown) -> Json:
        model, answers = self._trainer.view.model, self._store.answers(GOLD)
        guesses = predict(model, corpus_of([shown.sentence])).tolist()
        tags = [
            {"tag": None, "by": "check"}
            if self._is_for_check(place)
            else {"tag": answers[place].tag, "by": "speaker"}
            if place in answers
            else {"tag": model.tags.names[guess], "by": "tagger"}
            for place, guess in zip(shown.sentence.places, guesses, strict=True)
        ]
        return {**self._laid_out(shown), "tags": tags}

    def _examples(self) -> dict[str, list[str]]:
        """For each tag, words that a person has given it: the commonest, and of those the latest."""
        uses = Counter(
            (place.word, answer.tag or "") for place, answer in reversed(self._store.answers(GOLD).items())
        )
        uses.update(self._known_uses)
        spell = Orthography.of_model(self._trainer.view.model).spell
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for (word, tag), _ in uses.most_common():
            if len(found[tag]) < _N_EXAMPLES:
                found[tag].setdefault(spell(word).casefold(), word)
        return {tag: list(words.values()) for tag, words in found.items()}

    def _estimate(self) -> Estimate | None:
        view, sample = self._trainer.view, self._store.sentences(CHECKED)
        if self._estimated[0] is not view or self._estimated[1] is not sample:
            self._estimated = view, sample, Estimate.of(outcomes(view.model, sample)) if sample else None
        return self._estimated[2]


def _change(name: str, shown: Shown, word: int, answer: Answer | None) -> WordChange:
    return WordChange(name, shown.sentence, word, answer, shown.is_given)


def _checked_tag(tag: str) -> str:
    if tag not in UPOS:
        raise UsageError(f"{tag!r:.40} is not a tag.")
    return tag


def _most_recent(table: dict[str, Any], name: str, value: Any, limit: int) -> Any:
    """Put the value last in the table, and drop the oldest if there are too many."""
    table.pop(name, None)
    table[name] = value
    if len(table) > limit:
        del table[next(iter(table))]
    return value
