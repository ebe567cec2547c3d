"""The learned segmenter, on small invented languages whose words are known."""

import logging
import pickle
import random
import unicodedata
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli import Model, Tagger, bootstrap, tag_files, train_model
from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import DamagedModel, UsageError
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats.bitext import Side
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.reading import CorpusBuilder, read_corpus
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter
from weaktag_cli.tokeniser.segmenter.settings import Learning, SegmenterSettings
from weaktag_cli.tokeniser.segmenter.syllables import join_syllables, split_syllables
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def invented(letters, size, n_words, seed=0, space=""):
    rng = random.Random(seed)
    return sorted({space.join(rng.choices(letters, k=size)) for _ in range(n_words)})


SYLLABLES = [consonant + vowel for consonant in "dgkmnprstvz" for vowel in "aeiou"]
STEMS = invented(SYLLABLES, 3, 120)
HAN = invented([chr(code) for code in range(0x4E10, 0x4E90)], 2, 80)
PAIRS = invented([syllable + "ệt" for syllable in SYLLABLES], 2, 150, space=" ")
ETHIOPIC = ["ልብስ", "ትልቅ", "ወንድም", "ደብተር", "መስኮት", "ገንዘብ", "አልማዝ", "ድመት", "ፈረስ", "ሰዓት"]


# A sentence is a list of tokens: (how it is written, with any space after it; its words and their tags).
def unspaced(rng):
    tokens = []
    for _ in range(rng.randint(3, 6)):
        tokens += [(word := rng.choice(HAN), [(word, "NOUN")])] + [("的", [("的", "PART")])] * rng.randint(
            0, 1
        )
    return [*tokens, ("。", [("。", "PUNCT")])]


def with_clitics(rng):
    tokens = []
    for _ in range(rng.randint(3, 6)):
        words = rng.choice([[], [], [("w", "CCONJ")], [("b", "ADP")], [("l", "ADP")]])
        words += [(rng.choice(STEMS), "NOUN"), *rng.choice([[], [], [("hum", "PRON")]])]
        tokens.append(("".join(word for word, _ in words) + " ", words))
    return [*tokens, (". ", [(".", "PUNCT")])]


def syllabic(rng):
    words = [rng.choice(rng.choice([PAIRS, ["và", "là", "của"]])) for _ in range(rng.randint(4, 8))]
    return [(word + " ", [(word, "NOUN")]) for word in [*words, "."]]


def ambiguous(rng):
    """*des* is two words after a noun, and one after a verb."""
    noun, is_fused = rng.choice(STEMS), rng.random() < 0.5
    first = (rng.choice(STEMS[:9]), "NOUN") if is_fused else (rng.choice(["voit", "mange"]), "VERB")
    article = [("de", "ADP"), ("les", "DET")] if is_fused else [("des", "DET")]
    return [(first[0] + " ", [first]), ("des ", article), (noun, [(noun, "NOUN")]), (". ", [(".", "PUNCT")])]


def unpunctuated(rng):
    words = [*rng.choices(STEMS, k=rng.randint(2, 6)), rng.choice(STEMS) + "yor"]
    return [(word + " ", [(word, "NOUN")]) for word in words]


def fused_vowels(rng, stems=tuple(ETHIOPIC[:7])):
    stem, other = rng.choices(stems, k=2)
    token = join_syllables(split_syllables(stem) + split_syllables("ኡ")[1:])
    return [(token + " ", [(stem, "NOUN"), ("ኡ", "DET")]), (other + " ", [(other, "NOUN")])]


def plain(rng):
    words = rng.choices(STEMS, k=5)
    words[0] = words[0].title()
    return [*((word + " ", [(word, "NOUN")]) for word in words), (". ", [(".", "PUNCT")])]


def sentences_of(language, n_sentences, seed=0):
    rng = random.Random(seed)
    return [language(rng) for _ in range(n_sentences)]


def text_of(sentence):
    return "".join(written for written, _ in sentence)


def words_of(sentence):
    return [word for _, words in sentence for word, _ in words]


def conllu(sentences):
    lines = []
    for sentence in sentences:
        number = 1
        for written, words in sentence:
            misc = "_" if written.endswith(" ") else "SpaceAfter=No"
            if len(words) > 1:
                lines.append(
                    f"{number}-{number + len(words) - 1}\t{written.strip()}" + "\t_" * 7 + f"\t{misc}"
                )
            for word, tag in words:
                lines.append(f"{number}\t{word}\t_\t{tag}\t_\t_\t_\t_\t_\t{misc if len(words) == 1 else '_'}")
                number += 1
        lines.append("")
    return "\n".join(lines) + "\n"


@cache
def from_gold(language, mode="auto"):
    passage, builder = (
        Passage(conllu(sentences_of(language, 200)).encode(), "conllu", "", 1),
        CorpusBuilder(None, "upos"),
    )
    builder.add(passage)
    return build_tokeniser(
        "xx", corpora=[builder.corpus()], learning=Learning(SegmenterSettings(mode), [passage])
    )


def from_text(language, words, translate=None, n_sentences=600, **options):
    sentences = sentences_of(language, n_sentences)
    source = translate and (lambda: Corpus.from_tagged(map(translate, sentences)))
    return build_tokeniser(
        "xx",
        texts=[Side("text", "text", list(map(text_of, sentences)))],
        dictionary=Dictionary.from_pairs((word, "NOUN") for word in words),
        learning=Learning(source=source, **options),
    )


def share_right(tokeniser, language):
    """Of new sentences, those whose every word is right."""
    sentences = sentences_of(language, 100, seed=1)
    return sum(cut(tokeniser, text_of(sentence)) == words_of(sentence) for sentence in sentences) / 100


def cut(tokeniser, text):
    return [word for sentence in tokeniser.tokenise(text) for word in sentence]


def word_for_word(sentence):
    return [(word.upper(), tag) for _, words in sentence for word, tag in words]


@pytest.mark.parametrize("language", [unspaced, with_clitics, syllabic, ambiguous, fused_vowels])
def test_gold_text_teaches_words_that_the_rules_miss(language):
    assert share_right(from_gold(language), language) >= 0.9
    if language is not fused_vowels:  # whose few forms the rules can list
        assert share_right(from_gold(language, "rules"), language) < 0.7


def test_a_clitic_that_is_a_vowel_is_cut_from_a_new_stem():
    assert cut(from_gold(fused_vowels, "learned"), "ፈረሱ ሰዓት") == ["ፈረስ", "ኡ", "ሰዓት"]


@given(
    st.text(st.characters(min_codepoint=0x1200, max_codepoint=0x137F))
    | st.sampled_from(["அவர்களும்", "त्याच्या"])
)
def test_syllables_are_joined_as_they_were_split(word):
    assert join_syllables(split_syllables(word)) == word


def test_gold_text_teaches_sentence_ends_without_punctuation():
    sentences = sentences_of(unpunctuated, 30, seed=1)
    text, tokeniser = "".join(map(text_of, sentences)), from_gold(unpunctuated)
    assert tokeniser.tokenise(text) == list(map(words_of, sentences))
    assert Side("text", "text", [text]).corpus(tokeniser).n_sentences == 1  # a bitext's line stays whole


def test_the_rules_stay_where_they_do_as_well():
    assert from_gold(plain).segmenter is None
    assert from_text(plain, STEMS, word_for_word).segmenter is None


@pytest.mark.parametrize(("language", "words"), [(unspaced, HAN), (syllabic, PAIRS), (with_clitics, STEMS)])
def test_a_dictionary_and_a_bitext_teach_words(language, words):
    assert share_right(from_text(language, words, word_for_word), language) >= 0.9


def test_unspaced_words_are_found_with_no_dictionary():
    def nouns(rng):
        return [(word, [(word, "NOUN")]) for word in rng.choices(HAN, k=8)]

    assert share_right(from_text(nouns, []), nouns) >= 0.8


def test_the_clitics_that_were_found_are_reported(caplog):
    with caplog.at_level(logging.INFO, "weaktag"):
        from_text(with_clitics, STEMS, word_for_word)
    assert "segmenter: clitics: b- l- w- -hum" in caplog.messages


def case_endings(rng):
    words = [
        [(rng.choice(STEMS), "NOUN"), *rng.choice([[], [("ban", "ADP")], [("hoz", "ADP")]])] for _ in range(5)
    ]
    return [("".join(word for word, _ in pieces) + " ", pieces) for pieces in words]


def test_case_endings_stay_on_their_words_unless_the_override_lists_them():
    assert from_text(case_endings, STEMS, word_for_word).segmenter is None
    tokeniser = from_text(case_endings, STEMS, override=Dictionary.from_pairs([("ban", "ADP")]))
    assert cut(tokeniser, f"{STEMS[0]}ban {STEMS[1]}hoz") == [STEMS[0], "ban", STEMS[1] + "hoz"]


def test_prefixes_that_the_dictionary_lists_on_its_words_are_inflection():
    forms = [prefix + stem + suffix for stem in STEMS for prefix in ["", *"wbl"] for suffix in ("", "hum")]
    assert from_text(with_clitics, forms, word_for_word).segmenter is None


def test_the_user_can_name_the_clitics_or_turn_the_segmenter_off():
    def words(mode, clitics):
        tokeniser = from_text(
            with_clitics, STEMS, word_for_word, settings=SegmenterSettings.of(mode, clitics)
        )
        return cut(tokeniser, f"w{STEMS[0]} b{STEMS[1]}")

    assert words("auto", "b-") == ["w" + STEMS[0], "b", STEMS[1]]
    assert words("auto", "none") == words("rules", None) == ["w" + STEMS[0], "b" + STEMS[1]]


@pytest.mark.parametrize(
    "given", [("auto", "wa"), ("auto", "-a-"), ("auto", "-"), ("rules", "wa-"), ("on", None)]
)
def test_wrong_settings_are_refused(given):
    with pytest.raises(UsageError, match=r"--clitics|--segmenter"):
        SegmenterSettings.of(*given)


def test_the_users_splits_overrule_the_segmenter(saved):
    one, other = HAN[:2]
    rows = [
        f"w{STEMS[0]}",
        f"b{STEMS[1]}\tbi {STEMS[1]}",
        one + other,
        f"{PAIRS[0]}\t{PAIRS[0]}",
        "và là\tvà_là",
    ]
    splits = read_splits([saved("\n".join(rows))])
    for language, text, words in [
        (
            with_clitics,
            f"w{STEMS[0]} b{STEMS[1]} w{STEMS[1]}",
            ["w" + STEMS[0], "bi", STEMS[1], "w", STEMS[1]],
        ),
        (unspaced, f"的{one}{other}{one}", ["的", one + other, one]),
        (syllabic, f"{PAIRS[0]} và là {PAIRS[1]}", [*PAIRS[0].split(), "và là", PAIRS[1]]),
        (plain, "Và là, và  là và\tlà", ["Và là", ",", "và", "là", "và", "là"]),
    ]:
        tokeniser = from_gold(language).with_splits(splits)
        assert cut(tokeniser, text) == cut(Tokeniser.from_bytes(tokeniser.to_bytes()), text) == words


def test_decomposed_accents_and_capitals_are_cut_alike():
    text = text_of(sentences_of(syllabic, 1, seed=2)[0])
    words = cut(from_gold(syllabic), text)
    assert cut(from_gold(syllabic), unicodedata.normalize("NFD", text)) == [
        unicodedata.normalize("NFD", w) for w in words
    ]
    assert cut(from_gold(with_clitics), f"W{STEMS[0]}") == ["W", STEMS[0]]


LANGUAGES = [unspaced, with_clitics, syllabic, ambiguous, unpunctuated, fused_vowels]
FRAGMENTS = [
    *STEMS[:3],
    *HAN[:3],
    *PAIRS[:3],
    *ETHIOPIC[:3],
    *"wbl的。.,  \n\t\u0301\u200d1ቁ",
    "hum",
    "des",
    "yor",
]
TEXTS = st.lists(st.sampled_from(FRAGMENTS) | st.characters(exclude_categories=["Cs"]), max_size=40).map(
    "".join
)


def scanned(scanner, text):
    """Each sentence's words, with the text of their tokens."""
    data = text.encode()
    scanner.scan(data, "text")
    spans, words = scanner.block.spans().tolist(), scanner.block.words().tolist()
    tokens = [
        (scanner.vocab[word], data[start:end].decode())
        for word, (start, end) in zip(words, spans, strict=True)
    ]
    return [tokens[first:end] for first, end in pairwise(scanner.block.offsets().tolist())]


@settings(max_examples=300, deadline=None)
@given(st.sampled_from(LANGUAGES), TEXTS)
def test_no_character_is_lost_and_no_mark_leaves_its_letter(language, text):
    tokeniser, data = from_gold(language, "learned"), (text + "\n").encode()
    covered = []
    for each in Tokeniser(tokeniser.rules), tokeniser:
        scanner = Scanner(each)
        scanner.scan(data, "text")
        spans = list(dict.fromkeys(map(tuple, scanner.block.spans().tolist())))
        assert all(
            start < end <= following for (start, end), (following, _) in pairwise([*spans, (len(data), 0)])
        )
        tokens = [data[start:end].decode() for start, end in spans]
        marks = [
            start for (start, _), token in zip(spans, tokens, strict=True) if unicodedata.combining(token[0])
        ]
        covered.append(("".join(tokens).replace(" ", ""), set(marks)))
    assert covered[1][0] == covered[0][0]
    assert covered[1][1] <= covered[0][1]
    corpus = scanner.corpus()
    inside = {first + k for first, (n_words, _) in corpus.multiwords.items() for k in range(n_words)}
    words = [pair for sentence in scanned(scanner, text + "\n") for pair in sentence]
    assert all(word == token for k, (word, token) in enumerate(words) if k not in inside)


@settings(max_examples=200, deadline=None)
@given(st.sampled_from(LANGUAGES), st.lists(TEXTS.map(lambda text: text + "\n"), max_size=5))
def test_the_result_does_not_depend_on_where_a_chunk_ends(language, chunks):
    tokeniser = from_gold(language, "learned")
    scanner, whole = Scanner(tokeniser), scanned(Scanner(tokeniser), "".join(chunks))
    assert [sentence for chunk in chunks for sentence in scanned(scanner, chunk)] == whole
    assert [sentence for chunk in chunks for sentence in scanned(Scanner(tokeniser), chunk)] == whole


def test_very_long_lines_and_words():
    assert cut(from_gold(unspaced), "".join(HAN[:50]) * 1000) == HAN[:50] * 1000
    assert cut(from_gold(with_clitics), "w" + "ba" * 50_000) == ["w" + "ba" * 50_000]
    assert len(cut(from_gold(syllabic), f"{PAIRS[0]} " * 50_000)) == 50_000


def test_learning_gives_the_same_bytes_and_they_can_be_pickled():
    tokeniser = from_gold(with_clitics)
    assert from_gold.__wrapped__(with_clitics).to_bytes() == tokeniser.to_bytes()
    assert pickle.loads(pickle.dumps(tokeniser)) == tokeniser != from_gold(unspaced)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("statuses", lambda array: array + 4),
        ("statuses", lambda array: array[:2]),
        ("weights", lambda array: array[:-1]),
        ("weights", lambda array: array * np.float16("nan")),
        ("lexicon", lambda array: array | np.uint64(1 << 40)),
        ("ends", lambda array: array[:-1]),
        ("choices", lambda array: array[:0]),
        ("edits", lambda array: array[1:]),
    ],
)
def test_damaged_arrays_are_refused(name, damage):
    arrays = Arrays()
    words = from_gold(unspaced).segmenter.words
    meta = replace(from_gold(fused_vowels, "learned").segmenter, words=words).to_parts(arrays)
    Segmenter.from_parts(meta, arrays)
    arrays[f"segmenter.{name}"] = damage(arrays[f"segmenter.{name}"])
    with pytest.raises(DamagedModel):
        Segmenter.from_parts(meta, arrays)


def trained(language, saved, **options):
    return train_model(
        saved(conllu(sentences_of(language, 100)), "gold.conllu"), method="hbal", lang="xx", **options
    )


def test_a_model_with_a_segmenter_has_a_format_that_the_first_release_refuses(saved):
    assert trained(unspaced, saved).to_bytes()[8] == 2


@pytest.mark.parametrize("language", [unspaced, with_clitics, syllabic])
def test_words_keep_their_ranges_and_offsets(language, saved, tmp_path, caplog):
    trained(language, saved, output=tmp_path / "m.wtag")
    sentence = sentences_of(language, 1)[0]
    text, expected, start = text_of(sentence), [], 0
    for written, words in sentence:
        expected += [(word, start, start + len(written.strip())) for word, _ in words]
        start += len(written)
    [tokens] = Tagger.load(tmp_path / "m.wtag").tag_text(text)
    assert [(token.word, token.start, token.end) for token in tokens] == expected
    for name in "conllu", "inline", "vertical":
        tag_files(
            saved(text, "text"),
            tmp_path / name,
            model=tmp_path / "m.wtag",
            output_format=name,
            input_format="text",
        )
        assert list(read_corpus(tmp_path / name).sentences()) == [words_of(sentence)]
    rows = [line.split("\t") for line in (tmp_path / "conllu").read_text().splitlines() if line[:1].isdigit()]
    right = [line.split("\t") for line in conllu([sentence]).splitlines() if line]
    assert [(row[0], row[1], row[9]) for row in rows[:-1]] == [(row[0], row[1], row[9]) for row in right[:-1]]
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_gold_that_does_not_show_its_spaces_has_none_in_an_unspaced_script(saved):
    rows = (
        "".join(f"{word}\t{tag}\n" for _, [(word, tag)] in sentence)
        for sentence in sentences_of(unspaced, 200)
    )
    model = train_model(saved("\n".join(rows), "gold.vrt"), method="hbal")
    assert share_right(Tokeniser.of_model(model), unspaced) >= 0.9


def test_bootstrap_cuts_its_bitext_before_aligning(saved, tmp_path, caplog):
    sentences = sentences_of(unspaced, 100)
    source = [
        [(word.upper() + " ", [(word, tag)]) for word, tag in word_for_word(sentence)]
        for sentence in sentences
    ]
    source = conllu(source).translate({code: f"x{code}" for code in range(0x3000, 0xA000)})
    bootstrap(
        "xx",
        source=saved(source, "source.conllu"),
        target=saved("".join(text_of(sentence) + "\n" for sentence in sentences), "target"),
        dictionary=saved("".join(f"{word}\tNOUN\n" for word in HAN)),
        output=tmp_path / "m.wtag",
        jobs=1,
    )
    assert list(read_corpus(tmp_path / "m.wtag.work" / "bitext-1.target.conllu").sentences()) == list(
        map(words_of, sentences)
    )
    [tokens] = Tagger(Model.load(tmp_path / "m.wtag")).tag_text(f"{HAN[0]}的{HAN[1]}。")
    assert [token.tag for token in tokens] == ["NOUN", "PART", "NOUN", "PUNCT"]
    assert "without spaces" not in caplog.text


def test_spacy_gets_the_segmenters_tokens(saved, tmp_path):
    spacy = pytest.importorskip("spacy")
    import weaktag_cli.integrations.spacy_component  # noqa: F401

    trained(unspaced, saved, output=tmp_path / "m.wtag")
    text = f" {HAN[0]}的{HAN[1]}。  {HAN[2]} "
    for retokenize, n_tokens in (True, 7), (False, 5):
        nlp = spacy.blank("xx")
        nlp.add_pipe("weaktag", config={"model": str(tmp_path / "m.wtag"), "retokenize": retokenize})
        [(doc, context)] = nlp.pipe([(text, "context")], as_tuples=True)
        assert (doc.text, len(doc), context) == (text, n_tokens, "context")
        assert ([token.pos_ for token in doc][1:4] == ["NOUN", "PART", "NOUN"]) == retokenize


def test_a_thousand_gold_words_alone_teach_some_thai(real_data):
    """The rules score 9."""
    from benchmarks.running_text import RunningText
    from weaktag_cli.formats.passages import read_passages

    gold = real_data / "world" / "th" / "gold1000.conllu"
    tokeniser = build_tokeniser(
        "th", corpora=[read_corpus(gold)], learning=Learning(gold_passages=read_passages(gold))
    )
    assert RunningText(gold.with_name("dev.conllu.gz"), 10).scores(tokeniser)[0] > 55
