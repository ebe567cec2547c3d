import json
import logging
import shutil
from dataclasses import replace

import pytest

from weaktag_cli import InputError, Tagger, UsageError, bootstrap, evaluate, tag_files, train_model
from weaktag_cli.errors import log
from weaktag_cli.stages.bootstrap.workdir import WorkDir


@pytest.fixture
def stages_run(caplog, monkeypatch):
    """The names of the stages that have run since the last call."""
    monkeypatch.setattr(log, "propagate", True)
    caplog.set_level(logging.INFO, log.name)

    def names():
        found = [text.partition(":")[0] for text in caplog.messages if text.endswith(": running")]
        caplog.clear()
        return found

    return names


def score(samples, result):
    return evaluate(samples / "es-dev.conllu", model=result.model).accuracy


def test_each_mix_of_inputs_makes_a_tagger_and_more_is_better(samples, translation):
    listed = {"dictionary": samples / "wordlist.es.tsv"}
    gold = {"gold": samples / "es-gold.conllu"}
    mixes = [gold, translation, listed | {"raw": samples / "bitext.es"}, listed | translation]
    scores = [score(samples, bootstrap("es", **mix)) for mix in mixes]
    everything = bootstrap("es", **listed, **translation, **gold, override=samples / "override.es.tsv")
    assert min(scores) > 0.75
    assert score(samples, everything) > max(scores)


def test_only_what_has_changed_runs_again(samples, translation, tmp_path, stages_run):
    words = shutil.copy(samples / "wordlist.es.tsv", tmp_path)
    given = {**translation, "dictionary": words, "output": tmp_path / "es.wtag"}
    stages_run()
    bootstrap("es", **given)
    assert stages_run() == ["dictionary", "tokeniser", "bitext 1", "links 1", "tagger"]
    assert (tmp_path / "es.wtag.work" / "bitext-1.links").exists()

    shutil.copy(samples / "wordlist.es.tsv", tmp_path)  # touched, not changed
    bootstrap("es", **given)
    assert stages_run() == []

    resumed = bootstrap("es", **given, override=samples / "override.es.tsv")
    assert stages_run() == ["tokeniser", "tagger"]  # the same tokeniser, so the bitext is not cut again
    fresh = bootstrap("es", **translation, dictionary=words, override=samples / "override.es.tsv")
    assert resumed.model.to_bytes() == fresh.model.to_bytes() == (tmp_path / "es.wtag").read_bytes()

    train_model(samples / "en-train.conllu", tmp_path / "en.wtag", method="hbal", lang="en")
    stages_run()
    bootstrap("es", **given | {"source_model": tmp_path / "en.wtag"})
    assert stages_run() == ["tokeniser", "bitext 1", "tagger"]

    (tmp_path / "es.wtag.work" / "bitext-1.links").unlink()
    bootstrap("es", **given | {"source_model": tmp_path / "en.wtag"})
    assert stages_run() == ["links 1"]


def test_a_stage_that_failed_is_not_taken_for_done(tmp_path):
    output, runs = tmp_path / "out", []

    def stage(setting, fails=False):
        def make():
            runs.append(setting)
            output.write_text(setting)
            if fails:
                raise OSError("the disk is full")

        WorkDir(tmp_path).stage("only", [output], [setting], make)

    stage("a")
    with pytest.raises(OSError, match="full"):
        stage("b", fails=True)
    stage("a")
    stage("a")
    assert runs == ["a", "b", "a"]


def test_an_input_in_the_work_folder_is_never_overwritten(samples, tmp_path):
    words = shutil.copy(samples / "wordlist.es.tsv", tmp_path / "dictionary.tsv")
    with pytest.raises(InputError, match="also the output"):
        bootstrap("es", dictionary=words, raw=samples / "bitext.es", work_dir=tmp_path)
    assert words.read_bytes() == (samples / "wordlist.es.tsv").read_bytes()


def test_several_bitexts_and_a_tagged_source(samples, translation, tmp_path):
    twice = bootstrap("es", **translation | {"source": [translation["source"]] * 2})
    assert (
        twice.account.translated_words == bootstrap("es", **translation).account.translated_words
    )  # one text

    (tmp_path / "en").write_text("The dog sleeps .\nThe cat eats .\n" * 10)
    (tmp_path / "es").write_text("El perro duerme.\nEl gato come.\n" * 10)
    tag_files(
        tmp_path / "en", tmp_path / "en.conllu", model=translation["source_model"], output_format="conllu"
    )
    result = bootstrap("es", source=tmp_path / "en.conllu", target=tmp_path / "es")
    assert Tagger(result.model).tag(["El", "gato"]) == [("El", "DET"), ("gato", "NOUN")]


def test_an_override_beats_every_other_source_and_the_later_file_wins(samples, translation, tmp_path):
    (tmp_path / "first").write_text("la\tX\nes\tX\n")
    (tmp_path / "second").write_text("la\tINTJ\n")
    result = bootstrap(
        "es",
        **translation,
        gold=samples / "es-gold.conllu",
        override=[tmp_path / "first", tmp_path / "second"],
    )
    assert Tagger(result.model).tag(["La", "casa", "es"])[::2] == [("La", "INTJ"), ("es", "X")]


def test_gold_stays_gold_when_an_override_contradicts_it(samples, translation, tmp_path):
    (tmp_path / "words").write_text("la\tADJ\nla\tPRON\n")
    gold = samples / "es-gold.conllu"
    assert score(samples, bootstrap("es", **translation, gold=gold, override=tmp_path / "words")) > 0.85
    assert train_model(gold, override=tmp_path / "words").settings["recipe"] == "supervised"


def test_gold_that_bears_an_override_out_keeps_its_rarer_tags(tmp_path):
    (tmp_path / "words").write_text("la\tDET\n")

    def tag_of_la(n_articles):
        (tmp_path / "gold").write_text("la\tDET\ncasa\tNOUN\n\n" * n_articles + "la\tPRON\nveo\tVERB\n\n" * 5)
        model = bootstrap("es", gold=tmp_path / "gold", override=tmp_path / "words").model
        return Tagger(model).tag(["la", "veo"])[0][1]

    assert tag_of_la(20) == "PRON"
    assert tag_of_la(5) == "DET"


def dump(path, lang, *records):
    def line(word, pos, gloss=""):
        return json.dumps(
            {"word": word, "lang_code": lang, "lang": "Any", "pos": pos, "senses": [{"glosses": [gloss]}]}
        )

    path.write_text("".join(line(*record) + "\n" for record in records))
    return path


@pytest.mark.parametrize(("lang", "n_words"), [("ast", 4), ("ga", 3)])
def test_wiktionarys_contractions_are_split_unless_they_are_words_or_our_table_knows_better(
    tmp_path, lang, n_words
):
    source = dump(
        tmp_path / "dump.jsonl",
        lang,
        *[
            ("de", "prep"),
            ("el", "article"),
            ("en", "prep"),
            ("os", "article"),
            ("mar", "noun"),
            ("nos", "pron"),
        ],
        ("del", "contraction", "Contraction of de + el"),
        ("nos", "contraction", "Contraction of en + os"),
    )
    (tmp_path / "raw").write_text("nos del mar.\nel mar de nos.\n" * 20)
    tagger = Tagger(bootstrap(lang, dictionary=source, raw=tmp_path / "raw").model)
    assert len(tagger.tag_text("nos del mar")[0]) == n_words


def test_the_account_names_what_is_missing(samples, translation):
    alone = bootstrap("es", dictionary=samples / "wordlist.es.tsv", raw=samples / "bitext.es").account
    assert alone.listed > 0.8
    assert alone.linked == alone.answered == 0
    assert alone.listed + alone.uncovered == pytest.approx(1)
    assert "weaktag annotate" in alone.advice()[0]
    assert "--source" in alone.advice()[1]
    answered = bootstrap("es", **translation, gold=samples / "es-gold.conllu").account
    assert answered.linked > 0.8
    assert "weaktag annotate" not in str(replace(answered, gold_words=1000))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "give a bitext"),
        ({"dictionary": "wordlist.es.tsv"}, "give a bitext"),
        ({"target": "bitext.es"}, "needs --source"),
        ({"source": "bitext.en", "target": "bitext.es"}, "--source-model"),
    ],
)
def test_inputs_that_cannot_make_a_tagger(samples, tmp_path, given, message):
    with pytest.raises(UsageError, match=message):
        bootstrap("es", **{name: samples / file for name, file in given.items()}, output=tmp_path / "es.wtag")
    assert not (tmp_path / "es.wtag").exists()


def test_a_source_tagger_must_give_upos(samples, translation, tmp_path):
    train_model(samples / "en-train.conllu", tmp_path / "penn.wtag", column="xpos")
    with pytest.raises(InputError, match=r"penn\.wtag: bootstrap works in UPOS"):
        bootstrap("es", **translation | {"source_model": tmp_path / "penn.wtag"})


def test_the_command_reads_a_pipe_and_repeats_itself(weaktag, samples, tmp_path):
    command = ["bootstrap", "--lang", "es", "--dict", samples / "wordlist.es.tsv", "--raw"]
    text = (samples / "bitext.es").read_text("utf-8")
    done = weaktag(*command, "-", stdin=text, cwd=tmp_path, env={"PYTHONHASHSEED": "1"})
    weaktag(
        *command,
        samples / "bitext.es",
        "-o",
        "again.wtag",
        "-j",
        1,
        cwd=tmp_path,
        env={"PYTHONHASHSEED": "2"},
    )
    assert "What would help most" in done.stderr
    assert (tmp_path / "model.wtag").read_bytes() == (tmp_path / "again.wtag").read_bytes()


def test_a_low_resource_language(real_data):
    folder = real_data / "languages" / "ga"
    known = {"dictionary": folder / "dictionary.tsv.gz", "raw": folder / "bitext.ga.gz"}
    result = bootstrap("ga", **known, gold=folder / "gold1000.conllu")
    assert evaluate(folder / "dev.conllu.gz", model=result.model).accuracy > 0.85


def test_a_missing_input_leaves_nothing_behind(samples, tmp_path):
    with pytest.raises(InputError, match="absent: cannot read"):
        bootstrap(
            "es", dictionary=tmp_path / "absent", raw=samples / "bitext.es", output=tmp_path / "es.wtag"
        )
    assert not list(tmp_path.iterdir())


def test_a_bitext_is_never_read_as_paragraphs(translation):
    with pytest.raises(UsageError, match="line by line"):
        bootstrap("es", **translation, input_format="paragraphs")
