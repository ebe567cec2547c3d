"""Field lexicons and analysers' output. The sample of each format is also a seed of its fuzz target."""

import gzip
import re
from pathlib import Path

import pytest

from weaktag_cli import build_dictionary
from weaktag_cli.commands.build_dict import SourceFormat
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.lexicon.categories import category_notation
from weaktag_cli.lexicon.lexicons import read_lexicon
from weaktag_cli.lexicon.preview import preview
from weaktag_cli.lexicon.sources import FORMAT_NAMES, SourceKind, kind_of_text, open_source
from weaktag_cli.lexicon.storage import read_dictionary, read_override
from weaktag_cli.lexicon.tagmaps import default_headings

SEEDS = Path(__file__).parents[2] / "fuzz" / "seeds"
FILES = {
    "lift": SEEDS / "lexicon-fieldworks.lift",
    "toolbox": SEEDS / "lexicon-toolbox.sfm",
    "hfst": SEEDS / "lexicon-hfst.txt",
    "apertium": SEEDS / "lexicon-apertium.txt",
}
NOUN_OR_VERB = "AUX NOUN VERB"
ENTRIES = {
    "lift": {"kasa": "ADV NOUN", "kasas": "ADV NOUN", "komer": "AUX VERB", "kumí": "AUX VERB", "i": "CCONJ"},
    "toolbox": {
        **dict.fromkeys(["kasa", "kaza", "kase", "kumi"], NOUN_OR_VERB),
        **{"kasas": "NOUN", "kasó": "AUX VERB", "kasero": "ADJ", "komer": "AUX VERB"},
        **{"bon": "ADJ INTJ", "bondá": "NOUN"},
    },
    "hfst": {"guolit": "NOUN", "boađán": "AUX VERB", "lohkan": NOUN_OR_VERB, "Ánte": "PROPN", "ja": "CCONJ"},
    "apertium": {"vino": NOUN_OR_VERB, "Perú": "PROPN", "dímelo": "AUX VERB", "y/o": "CCONJ", ".": "PUNCT"},
}


def spelled(dictionary):
    return {word: " ".join(tags) for word, tags in dictionary.entries.items()}


def rows_of(path, source_format=None):
    listing = read_lexicon(open_source(path, None, source_format), default_headings())
    return list(zip(listing.words, listing.labels, listing.lemmas, listing.feats, strict=True))


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_detected_or_named_and_serves_as_a_dictionary(name):
    assert spelled(read_dictionary(FILES[name])) == ENTRIES[name]
    assert spelled(build_dictionary(FILES[name]).dictionary) == ENTRIES[name]
    assert spelled(build_dictionary(FILES[name], source_format=name).dictionary) == ENTRIES[name]
    shown = preview(FILES[name])
    assert shown.format == FORMAT_NAMES[name].value
    assert shown.first[0] == list(next(iter(ENTRIES[name].items())))
    with pytest.raises(InputError, match="make one with weaktag build-dict"):
        read_override(FILES[name])


@pytest.mark.parametrize("name", FILES)
def test_each_format_is_read_as_windows_saves_it(saved, name):
    text = "\n" + FILES[name].read_text("utf-8").replace("\n", " \r\n")
    for data in text.encode("utf-8-sig"), text.encode("utf-16"), gzip.compress(text.encode()):
        assert spelled(read_dictionary(saved(data))) == ENTRIES[name]


def test_the_option_offers_every_format():
    assert list(SourceFormat) == list(FORMAT_NAMES)
    with pytest.raises(UsageError, match="choose from table"):
        build_dictionary(FILES["lift"], source_format="flex")


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("lift", ("kasas", "Noun", "kasa", "f;plural")),
        ("lift", ("kumí", "Transitive verb", "komer", "")),
        ("toolbox", ("kasas", "n", "kasa", "pl")),
        ("toolbox", ("kasó", "vt", "kasa", "past")),
        ("hfst", ("guolit", "N", "guolli", "N;Pl;Nom")),
        ("apertium", ("vino", "vblex", "venir", "vblex;ifi;p3;sg")),
    ],
)
def test_rows_carry_lemmas_and_the_sources_own_features(name, row):
    assert row in rows_of(FILES[name])


@pytest.mark.parametrize(("name", "line", "label"), [("lift", 28, "Evidential"), ("toolbox", 35, "evid")])
def test_an_unknown_category_is_named_with_its_line_and_can_be_mapped(saved, caplog, name, line, label):
    read_dictionary(FILES[name])
    assert f":{line}: left out 1 rows with unknown tags: {label}" in caplog.text
    built = build_dictionary(FILES[name], headings=saved(f"{label}\tPART\n"))
    assert spelled(built.dictionary) == ENTRIES[name] | {"zo": "PART"}


@pytest.mark.parametrize(
    ("label", "tags"),
    [
        ("Proper  Noun", "PROPN"),
        ("n.prop", "PROPN"),
        ("Indonesian Noun", "NOUN"),
        ("Verb (intransitive)", "AUX VERB"),
        ("Transitive/Intransitive coverb", "AUX VERB"),
        ("Verbal particle", "PART"),
        ("Cardinal numeral", "NUM"),
        ("adj/adv", "ADJ ADV"),
        ("adv:tm", "ADV"),
        ("n 5/6", "NOUN"),
        ("v.suf", ""),
        ("Noun phrase", ""),
        ("???", None),
        ("qmrk", None),
    ],
)
def test_names_of_categories(label, tags):
    found = category_notation([label], default_headings()).meanings.get(label)
    assert (found if found is None else " ".join(found)) == tags


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("> talot\ttalo+N+Pl\t0,000000", ("talot", "N", "talo", "N;Pl")),
        ("talot\ttalo\t+N+Pl\nxyz\txyz\t+?", ("talot", "N", "talo", "N;Pl")),
        ("talot\ntalot    talo@P.X.Y@+N+Pl  0.000000", ("talot", "N", "talo", "N;Pl")),
        ('"talot";"talo+N+Pl";"0"\n;;', ("talot", "N", "talo", "N;Pl")),
        ("hfst-lookup: warning: slow\n,\t,+CLB\t0.000000", (",", "CLB", ",", "CLB")),
        ("maskwak\tmaskwa+N+A+Pl", ("maskwak", "N", "maskwa", "N;A;Pl")),
        ("ê-nipât\tPV/e+nipâw+V+AI\t0.000000", ("ê-nipât", "V", "nipâw", "V;AI")),
        ("ođasbiila\tođas+A+Cmp#biila+N+Sg\t0.000000", ("ođasbiila", "N", "", "N;Sg")),
        ("жанга\tжан<n><dat>\t0.000000", ("жанга", "n", "жан", "n;dat")),
        ("Haustür\tHaus<NN>Tür<+NN><Sg>\t0.000000", ("Haustür", "NN", "", "NN;Sg")),
        ("talot\t[WORD_ID=talo][UPOS=NOUN][NUM=PL]\t0.000000", ("talot", "NOUN", "talo", "NOUN;NUM=PL")),
        ("házak\tház[/N][Pl]\t0.000000", ("házak", "N", "ház", "N;Pl")),
        ("^storbil/stor<adj><cmp>+bil<n><sg>$", ("storbil", "n", "", "n;sg")),
        ("casas:casa<n><pl>\ncasas:>:casa<n><pl>", ("casas", "n", "casa", "n;pl")),
    ],
)
def test_the_notations_of_analysers(saved, text, row):
    assert rows_of(saved(text + "\n")) == [row]


def test_kept_tags_are_the_analysers_classes_and_never_its_weights():
    assert build_dictionary(FILES["hfst"], tagset="keep").dictionary.tag_names() == ["CC", "N", "N+Prop", "V"]


@pytest.mark.parametrize(
    "text",
    [
        "dogs\tN+Pl\nran\tV+Past\nno\tNOUN+X\n",
        "dogs\tN+Pl\t0.5\n\nran\tV+Past\t0.25\n",
        "^\tSYM\n$\tSYM\n<b>\tX\n\\lx\tX\n",
        "# weaktag dictionary 1: rows are literal\ndogs\tdog+N+Pl\n",
    ],
)
def test_a_tagset_with_such_marks_is_still_a_word_list(text):
    assert kind_of_text("", text.encode()) is SourceKind.TABLE


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ('<!DOCTYPE lift [\n<!ENTITY a "b">]>\n<lift>&a;</lift>', ":2: it declares the entity 'a'"),
        ('<!DOCTYPE lift SYSTEM "lift.dtd">\n<lift>&a;</lift>', ":2: the entity &a;"),
        ("<lift>\n<entry>", "is the file truncated?"),
        ("<lift>\n<entry></lift>\n<a/>", ":2: the XML is broken"),
        ("<lift><entry>" + "<subsense>" * 300, "nested deeper"),
        ("\\_sh v3.0 400 Text\n\\ref 1\n\\tx kasas\n\\mb kasa -s\n\\ps n sfx", ":3: this is an interlinear"),
        ("^el<det>$ ^vino<n>$", ":1: the unit has a lemma but no form"),
        ("^el/el<det>$\n^vino/vino<n", ":2: a ^ has no $"),
        ("^el/el<det>$\n[^vino/vino<n>$", ":2: a [ has no ]"),
        ("a\ta+N\t0.000000\nb\tb+N\t0.000000\nc\tc\td\te", ":3: a row is a form"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_faulty_file_is_an_error_with_its_line(saved, text, error):
    with pytest.raises(InputError, match=re.escape(error)):
        read_dictionary(saved(text + "\n"))


def test_xml_is_read_in_the_encoding_that_it_declares(saved):
    text = FILES["lift"].read_text("utf-8").replace("UTF-8", "ISO-8859-1")
    assert spelled(read_dictionary(saved(text.encode("latin-1", "xmlcharrefreplace")))) == ENTRIES["lift"]
