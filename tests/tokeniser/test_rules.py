import json
import pickle
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.errors import DamagedModel
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.tokeniser import tables
from weaktag_cli.tokeniser._tokens import CONVENTIONS
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tokeniser import Tokeniser

TABLES = sorted(path.stem for path in tables._FOLDER.glob("*.toml"))
RULES = {lang: TokenRules.for_language(lang) for lang in [None, "xx", *TABLES]}


def tokenise(text, rules):
    return Tokeniser(rules).tokenise(text)


def cut(text, lang=None):
    return " | ".join(" ".join(words) for words in tokenise(text, RULES[lang]))


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        (None, "Dr. Lee paid $3.14, or 1.000,50 (10:30).", "Dr. Lee paid $ 3.14 , or 1.000,50 ( 10:30 ) ."),
        (None, "See (https://a.org/b_(c)?d=e), www.a.org.", "See ( https://a.org/b_(c)?d=e ) , www.a.org ."),
        (None, "Write to a.b-c@d.org, @e or #f.", "Write to a.b-c@d.org , @e or #f ."),
        (None, "He doesn't drink l'eau.", "He does n't drink l' eau ."),
        (None, 'Rain. "Why?" he said. (No idea.) Ok', 'Rain . | " Why ? " he said . | ( No idea . ) | Ok'),
        (None, "Wait... no. Really?! Yes", "Wait ... no . | Really ?! | Yes"),
        (None, "J. R. Smith left the U.S. Army.", "J. R. Smith left the U.S. Army ."),
        (None, "1. Pens, etc. Then ink", "1 . Pens , etc. | Then ink"),
        (None, "it rains. it pours.", "it rains . | it pours ."),
        (None, "See No. 5. I said no. Fine", "See No. 5 . | I said no . | Fine"),
        (None, "20\xa0000\xa0km a\u2028b", "20\xa0000 km a b"),
        (None, "ok👨‍👩‍👧👍🏽🇩🇪🇫🇷 1️⃣ :)", "ok 👨‍👩‍👧 👍🏽 🇩🇪 🇫🇷 1️⃣ :)"),
        ("xx", "नमस्ते दुनिया। क्\u200dष", "नमस्ते दुनिया । | क्\u200dष"),
        ("xx", "مَرْحَبًا، می\u200cروم؟ שָׁלוֹם צה\"ל", "مَرْحَبًا ، می\u200cروم ؟ | שָׁלוֹם צה\"ל"),
        ("xx", "你好。再见。", "你好 。 | 再见 。"),
        ("en", "I can't, won’t and CANNOT.", "I ca n't , wo n’t and CAN NOT ."),
        ("en", "A well-known e-mail and/or 1990-91", "A well - known e-mail and / or 1990 - 91"),
        ("en", "Call 555-1234 on 2020-01-02 at five o'clock", "Call 555-1234 on 2020-01-02 at five o'clock"),
        ("en", "The U.S.'s dogs' 'toys' of the '90s", "The U.S. 's dogs ' ' toys ' of the '90s"),
        ("es", "¿Al dárselo a Carlos? DEL hacerlo", "¿ A el dar se lo a Carlos ? | DE EL hacer lo"),
        ("pt", "Dá-se à quinta-feira, far-se-á no Rio", "Dá se a a quinta-feira , fará se em o Rio"),
        ("gl", "Na casa dunha", "En a casa de unha"),
        ("ca", "L'home del col·legi va dir-ho", "L' home de el col·legi va dir -ho"),
        ("fr", "A-t-il vu l’eau du Rhône aujourd'hui ?", "A -t-il vu l’ eau de le Rhône aujourd'hui ?"),
        ("fr", "« Donne-le-moi ! » Aix-en-Provence", "« Donne -le -moi ! » | Aix-en-Provence"),
        ("it", "Dell'acqua, un po' per farlo", "Di l' acqua , un po' per far lo"),
        ("de", "Im Mai, z.B. am 3. Mai 2020. Gut", "In dem Mai , z.B. an dem 3. Mai 2020 . | Gut"),
        ("el", "Στο σπίτι σ' αυτό; Ναι 50%", "Σ το σπίτι σ' αυτό ; | Ναι 50%"),
        ("nl", "'t Zijn auto's en in- en uitvoer", "'t Zijn auto's en in- en uitvoer"),
        ("sv", "EU:s regler, t.ex. denna", "EU:s regler , t.ex. denna"),
        ("ga", "D'ól an t-uisce ár n-athair", "D' ól an t-uisce ár n-athair"),
        ("cy", "Mae'r ci a'i gath", "Mae 'r ci a 'i gath"),
        ("mt", "Il-ktieb ta' Malta jista' f'idejn", "Il- ktieb ta' Malta jista' f' idejn"),
        ("id", "Anak-anaknya hanya membelinya", "Anak-anak nya hanya membeli nya"),
        ("tr", "İzmir'de EVDEKİ GELMIŞTIR", "İzmir'de EVDE Kİ GELMIŞ TIR"),
        ("wo", "Mooy dafa", "Mu a di da mu"),
        ("cs", "Např. Jan, abych šel", "Např . Jan , aby bych šel"),
    ],
)  # fmt: skip
def test_tokens_are_those_of_a_treebank(lang, text, expected):
    assert cut(text, lang) == expected


@pytest.mark.parametrize(
    ("lang", "text"), [("es", "Dándoselo, pág. Ñu"), ("fr", "Ç'a été là"), ("pt", "dá-se às")]
)
def test_decomposed_accents_give_the_same_words_in_the_users_characters(lang, text):
    assert cut(unicodedata.normalize("NFD", text), lang) == unicodedata.normalize("NFD", cut(text, lang))


AWKWARD = st.lists(
    st.sampled_from([*"aA1.,:;!?'’-\"()/@#%& \xa0\u200d\u0301\n", "del", "n't", "l'", "www.", "://", "Mr"])
    | st.characters(codec="utf-8")
).map("".join)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(AWKWARD, st.sampled_from([None, "en", "es", "fr", "cs", "mt"]))
def test_no_character_is_lost(text, lang):
    scanner, data = Scanner(Tokeniser(RULES[lang])), (text + "\n").encode()
    scanner.scan(data, "text")
    spans = list(dict.fromkeys(map(tuple, scanner.block.spans().tolist())))
    tokens = [data[start:end].decode() for start, end in spans]
    assert "".join("".join(tokens).split()) == "".join(text.split())
    assert all(token == token.strip() != "" for token in tokens)


@pytest.mark.parametrize("unit", ["a", "a.", "a-", "'", "(", ". ", "a@", "'s", "1,", ".)", "\u0301", "-le"])
def test_long_repeats_are_tokenised(unit):
    for lang in "en", "fr":
        assert cut(unit * 100_000, lang).replace("|", "").replace(" ", "") == unit.strip() * 100_000


@pytest.mark.parametrize("lang", TABLES)
def test_every_table_is_well_formed_and_survives_a_model_file(lang):
    table, rules = tables.language_table(lang), RULES[lang]
    path = Path(tables.__file__).with_name("spelling_tables") / f"{lang}.toml"
    assert tables.parse_table(path.read_text("utf-8"), path).keys() <= table.keys()  # checked like a user's
    assert rules.conventions <= set(CONVENTIONS)
    assert not any("{" in item for items in table.values() for item in items)
    assert TokenRules.from_json(json.loads(json.dumps(rules.to_json()))) == rules
    assert tokenise("a b", rules)
    assert pickle.loads(pickle.dumps(rules)) == rules


def test_other_codes_for_a_language_find_its_table():
    assert tokenise("ao", TokenRules.for_language("pt-BR")) == tokenise("ao", TokenRules.for_language("por"))
    assert tokenise("ao", TokenRules.for_language("por")) == [["a", "o"]]


@pytest.mark.parametrize(
    "damage",
    [
        {"conventions": "telepathy"},
        {"conventions": ["split_hyphens"]},
        {"spellings": {"whole": 3}},
        {"spellings": {"whole": "\ud800"}},
        {"spellings": {"other": "a"}},
        {"forms": {"del": "de"}},
        {"forms": {"del": "a " * 100}},
        {"endings": {"se": "sure"}},
        {"endings": {"se": "perhaps  se"}},
        {"endings": {"se": "sure a\nb se"}},
        {"hosts": None},
        {"lang": 1},
    ],
)
def test_stored_rules_are_checked(damage):
    with pytest.raises(DamagedModel):
        TokenRules.from_json(RULES["es"].to_json() | damage)
