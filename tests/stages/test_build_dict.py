import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.stages.build_dict import build_dictionary


def conllu(*tokens):
    rows = (token.split("/") for token in tokens)
    return "".join(
        f"1\t{word}\t{lemma}\t{upos}\t{xpos}\t_\t_\t_\t_\t_\n\n" for word, lemma, upos, xpos in rows
    )


def entries(*sources, **options):
    built = build_dictionary(sources, **options).dictionary
    return {word: " ".join(tags) for word, tags in built.entries.items()}


@pytest.fixture
def treebank(saved):
    tokens = ["can/can/AUX/MD"] * 6 + ["can/can/VERB/VB"] * 3 + ["can/tin/NOUN/NN", "_/_/SYM/NFP", "x/_/_/_"]
    other = (
        "1-2\tdel" + "\t_" * 8 + "\n1\tde\tde\tADP\tIN" + "\t_" * 5 + "\n1.1\tgap\t_\tX\tX" + "\t_" * 5 + "\n"
    )
    other += "2\tel" + "\t_" * 8 + "\n"
    return saved(conllu(*tokens) + other, "t.conllu")


def test_a_treebank_gives_its_words_and_is_not_widened(treebank):
    assert entries(treebank) == {"can": "AUX NOUN VERB", "_": "SYM", "de": "ADP"}
    assert entries(treebank, column="xpos")["can"] == "MD NN VB"


@pytest.mark.parametrize(("share", "tags"), [(0.1, "AUX NOUN VERB"), (0.11, "AUX VERB"), (1, "AUX")])
def test_min_share_drops_rare_tags_but_never_the_commonest(treebank, share, tags):
    assert entries(treebank, min_share=share)["can"] == tags


def test_shares_are_of_all_treebanks_and_of_the_final_tags(treebank, saved):
    vertical = saved("can\tNOUN\n\n" * 10)
    assert entries(treebank, vertical, min_share=0.35)["can"] == "NOUN"
    assert entries(treebank, vertical, min_share=0.35, tagset="universal")["can"] == "NOUN VERB"


def test_sources_unite_and_the_override_replaces_every_casing(treebank, saved):
    words, override = saved("de\tname\nCan\tname\n"), saved("can\tverb\n", "o.tsv")
    assert entries(treebank, words, override=override) == {"can": "VERB", "_": "SYM", "de": "ADP PROPN"}
    with pytest.raises(InputError, match=r"o\.tsv:1: 'verb' is not a known tag"):
        entries(treebank, column="xpos", override=override)


def test_a_tag_map_renames_and_reports_what_it_lacks(treebank, saved):
    built = build_dictionary(treebank, column="xpos", tag_map=saved("MD\tV\nVB\tV\nNN\tN\nIN\tPREP\n", "m"))
    assert built.dictionary.entries == {"can": ("N", "V"), "de": ("PREP",)}
    assert built.reports[0].unmapped == {"NFP": 1}
    assert entries(saved("go\tverb\nin\tprep\n"), tag_map=saved("VERB\tV\nprep\tP\n", "m")) == {
        "go": "V",
        "in": "P",
    }


def test_kept_tags_stay_kept_in_the_file(saved, tmp_path):
    build_dictionary(saved("go\tverb\n-s\tsuffix\n"), tagset="keep", output=tmp_path / "out")
    assert read_dictionary(tmp_path / "out").entries == {"go": ("verb",), "-s": ("suffix",)}


def test_headings_can_be_replaced(saved):
    built = build_dictionary(
        saved("go\tVerb\nx\tGismu\nin\tprep\n"), headings=saved("verb\tVERB\ngismu\tX\n", "h")
    )
    assert built.dictionary.entries == {"go": ("VERB",), "x": ("X",)}
    assert built.reports[0].unmapped == {"prep": 1}


def test_lemmas_are_kept_on_request(treebank):
    assert not build_dictionary(treebank).dictionary.lemmas
    assert build_dictionary(treebank, lemmas=True).dictionary.lemmas["can", "NOUN"] == "tin"


FORMS = [(stem + end, f"NN{case}", stem + "a") for stem in ("žen", "ryb") for case, end in enumerate("ayěuo")]


@pytest.mark.parametrize("row", ["{0}\t{1}\t{2}", "{0}\t{2}\t{1}", "{2}\t{1}\t{0}", "{0}\t{1} {2}"])
def test_an_analysers_columns_are_detected(saved, row):
    path = saved("".join(row.format(*form) + "\n" for form in FORMS))
    lemmas = build_dictionary(path, tagset="keep", lemmas=True).dictionary.lemmas
    assert lemmas == {(word, tag): lemma for word, tag, lemma in FORMS}


def test_columns_can_be_named(saved):
    path = saved("7\tbe\tVBZ\tis\n")
    built = build_dictionary(path, tagset="keep", lemmas=True, columns="_,lemma,tag,word")
    assert built.dictionary.lemmas == {("is", "VBZ"): "be"}
    with pytest.raises(UsageError):
        build_dictionary(path, columns="word,lemma")


def test_a_treetagger_row_holds_several_analyses(saved):
    built = build_dictionary(saved("saw\tNN saw\tVBD see\nof\tIN -\n"), tagset="keep", lemmas=True).dictionary
    assert built.entries == {"saw": ("NN", "VBD"), "of": ("IN",)}
    assert built.lemmas == {("saw", "NN"): "saw", ("saw", "VBD"): "see"}


def test_unimorph_gives_forms_and_lemmas_but_no_phrases(saved):
    path = saved("cat\tcats\tN;PL\ncat\tthe cats\tN;PL;DEF\n\ngo\twent\tPST;V\ngo\tgone\tV.PTCP;PST\n")
    assert entries(path) == {"cat": "NOUN", "cats": "NOUN"} | dict.fromkeys(
        ["go", "went", "gone"], "AUX VERB"
    )
    assert build_dictionary(path, lemmas=True).dictionary.lemmas["went", "VERB"] == "go"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (conllu("a/a/X/X") + "1\tb\tb\tNO", ":3: .*10 columns"),
        (conllu("a/a/X/X", "b/b/X/X").replace("\n\n", "\n"), ":2: the ID"),
        (conllu("a/a/_/X"), "--column"),
        ("cat\tcats\tN;PL\ncat\tcat\tN;SG\ngo\twe", ":3: .*truncated"),
        ("a\tNN\nb\tVB\n", "--tagset keep"),
        ("", "no word"),
    ],
)
def test_bad_input_leaves_no_output(saved, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        build_dictionary(saved(text), output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_command_reads_a_pipe_and_reports(weaktag):
    done = weaktag("build-dict", "-", stdin="b\tverb\na\tnoun\n-s\tsuffix\nc\tnuon\n")
    assert done.stdout == "a\tNOUN\nb\tAUX\nb\tVERB\n"
    assert "kept 2 rows; dropped 1 (suffix 1)" in done.stderr
    assert "nuon 1" in done.stderr


def test_the_output_may_not_be_a_source(treebank):
    with pytest.raises(InputError, match="also the output"):
        build_dictionary(treebank, output=treebank)
