import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def cut(text, rules):
    """The words, by the rules as a model would store them."""
    stored = Tokeniser.from_bytes(rules.to_bytes())
    return " ".join(word for words in stored.tokenise(text) for word in words)


def treebank(*sentences, tag="X"):
    """Sentences of tokens, in which ``del=de+el`` is a multiword token."""
    rows, multiwords, n_words = [], {}, 0
    for sentence in sentences:
        rows.append([])
        for token in sentence.split():
            written, _, words = token.partition("=")
            if words:
                multiwords[n_words] = words.count("+") + 1, written
            for word in words.split("+") if words else [written]:
                rows[-1].append((word, tag))
                n_words += 1
    corpus = Corpus.from_tagged(rows)
    corpus.multiwords.update(multiwords)
    return corpus


def test_a_form_is_split_only_if_the_gold_corpus_mostly_splits_it():
    gold = treebank("zur=zu+der zur=zu+der zur its=it+s its its")
    assert cut("Zur its", build_tokeniser(None, corpora=[gold])) == "Zu der its"


def test_a_gold_corpus_overrules_the_table_given_more_than_one_case():
    assert cut("del al Al", build_tokeniser("es", corpora=[treebank("del del al")])) == "del a el A el"
    assert cut("al Al", build_tokeniser("es", corpora=[treebank("al=a+el " * 5 + "Al Al")])) == "a el Al"


def test_gold_sentences_overrule_a_larger_projected_corpus():
    projected, gold = treebank("del " * 50, tag=["X", "Y"]), treebank("del=de+el")
    assert cut("del", build_tokeniser("es", corpora=[projected])) == "del"
    assert cut("del", build_tokeniser("es", corpora=[gold, projected])) == "de el"


def test_raw_text_does_not_overrule_the_table():
    assert cut("del", build_tokeniser("es", corpora=[Corpus.from_words([["del"] * 9])])) == "de el"


def test_an_ending_is_learnt_and_carried_to_new_words():
    gold = treebank(
        " ".join(f"{host}qa={host}+qa" for host in ["bab", "cec", "did", "fof", "gug"]) + " mamaqa"
    )
    assert cut("zezqa mamaqa", build_tokeniser("xx", corpora=[gold])) == "zez qa mamaqa"


def test_an_ending_that_the_corpus_never_splits_is_dropped():
    assert cut("radio's", build_tokeniser(None)) == "radio 's"
    assert (
        cut("radio's", build_tokeniser(None, corpora=[treebank("auto's foto's menu's opa's")])) == "radio's"
    )


def test_conventions_are_learnt_without_a_language():
    text = "far-off co-own 1990-91 blah. Then z'eau fish'n b/c"
    gold = treebank(*["a well - known co-pilot in 1 - 2 blah. z' ami cat 'n b/c x / y ."] * 6)
    assert cut(text, build_tokeniser(None)) == "far-off co-own 1990-91 blah . Then z'eau fish'n b / c"
    assert (
        cut(text, build_tokeniser(None, corpora=[gold]))
        == "far - off co-own 1990 - 91 blah. Then z' eau fish 'n b/c"
    )


def test_a_dictionary_confirms_hosts_and_protects_ordinary_words():
    pairs = [("amar", "VERB"), ("sopor", "NOUN"), ("ensar", "NOUN"), ("ensarte", "VERB"), ("mamerlo", "NOUN")]
    text = "amarte ensarte mamerlo guardarte guardarlo"
    assert cut(text, build_tokeniser("es")) == "amarte ensarte mamer lo guardarte guardar lo"
    rules = build_tokeniser("es", dictionary=Dictionary.from_pairs(pairs))
    assert cut(text, rules) == "amar te ensarte mamerlo guardarte guardar lo"


def test_a_vocabulary_confirms_hosts_and_protects_names():
    raw = Corpus.from_words([["rumah", "pergi", "Britanya"] * 3])
    rules = build_tokeniser("id", corpora=[raw])
    assert cut("rumahku pergilah bangku hanya Britanya", rules) == "rumah ku pergi lah bangku hanya Britanya"


def test_a_users_file_beats_everything(tmp_path):
    rows = 'token\twords\n# a comment\n"pal"\t"para el"\t\ndel\nal\tal\nca-fé\nqto.\nd\'un\tde un\n'
    (tmp_path / "splits").write_text(rows, "utf-16")
    rules = build_tokeniser("es", corpora=[treebank("del=de+el")], splits=read_splits([tmp_path / "splits"]))
    assert cut("Pal del al ca-fé, qto. D’un", rules) == "Para el del al ca-fé , qto. De un"


@pytest.mark.parametrize("row", ["del de el", "del\t\tde el", "del\tde", "del\t" + "a " * 17])
def test_a_faulty_row_is_refused(tmp_path, row):
    (tmp_path / "splits").write_text(f"al\ta el\n{row}\n")
    with pytest.raises(InputError, match="splits:2: "):
        build_tokeniser("es", splits=read_splits([tmp_path / "splits"]))


def test_rules_learnt_from_ewt_tokenise_like_ewt(real_data):
    rules = build_tokeniser(None, corpora=[read_corpus(real_data / "english" / "ewt-train.conllu.gz")])
    text = "Sen. Ode's long-term e-mail cannot, I'm told"
    assert cut(text, rules) == "Sen. Ode 's long - term e-mail can not , I 'm told"
