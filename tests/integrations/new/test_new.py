import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from weaktag_cli import InputError, Tagger, WeaktagError, new_project, suggest
from weaktag_cli.integrations.new import documents


def plan(language="es", **options):
    shown = []
    assert new_project(language, dry_run=True, show=shown.append, **options) is None
    return shown[0]


def titles(text):
    return [line.partition("  ")[0] for line in text.splitlines()[2:] if "  " in line]


def make(folder, *args):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    environment["WEAKTAG"] = documents.own_command()
    return subprocess.run(["make", *args], cwd=folder, env=environment, capture_output=True, text=True)


def test_one_command_builds_a_tagger_that_make_then_keeps_up(services, pairs, entries, samples, weaktag):
    services.add_wiktionary("Spanish", entries[:2])
    services.add_unimorph("spa", {"spa": "gato\tgatos\tN;PL\ngato\tgato\tN;SG\n"}, branch="main")
    services.add_bible("spa", "spa-new", pairs[:150])
    services.add_ntrex("spa", pairs[150:])
    services.add_treebank("Spanish-Toy", {"test": (samples / "es-dev.conllu").read_bytes()})
    output, folder = weaktag("new", "Spanish").stdout, Path("spanish")
    assert "CC BY-NC-ND 4.0" in output
    assert "/NOUN" in output
    assert "of test.conllu rightly" in output
    assert "weaktag annotate" in output
    note = (folder / "SOURCES.md").read_text("utf-8")
    assert all(
        fact in note for fact in ("CC BY-SA 3.0", "© 2010 Its translators", "(150 pairs)", services.url)
    )
    assert [word.lemma for word in Tagger.load(folder / "model.wtag").analyse(["los", "gatos"])][1] == "gato"
    trained, scored = (
        path.read_text("utf-8") for path in (folder / "gold/UD-Spanish-Toy.conllu", folder / "test.conllu")
    )
    assert set(trained.strip().split("\n\n")).isdisjoint(scored.strip().split("\n\n"))
    assert make(folder, "-q").returncode == 0

    own = folder / "words" / 'it\'s $(my) "list".tsv'
    own.write_text("perros\tINTJ\n", "utf-8")
    (folder / "model-answers").mkdir()
    suggest(
        samples / "bitext.es", folder / "model-answers/gold.conllu", model=folder / "model.wtag", tokens=5
    )
    (folder / "text").rmdir()
    done = make(folder)
    assert "--gold model-answers/gold.conllu" in done.stdout, done.stderr
    assert Tagger.load(folder / "model.wtag").tag(["perros"]) == [("perros", "INTJ")]
    own.unlink()
    assert make(folder, "-q").returncode == 1


def test_a_second_run_fetches_what_was_down_and_keeps_edits(services, pairs, caplog):
    services.add_bible("spa", "spaNT", pairs[:150])
    services.add_opus("Tatoeba", "es", pairs[150:])
    services.add_ntrex("spa", pairs[:120])
    services.down = {"/OPUS-Tatoeba", "/ntrex"}
    shown = []
    folder = new_project("es", "my 'project' $HOME", show=shown.append).parent
    assert "Skipped NTREX: the server answered 503" in shown[0]
    assert "OPUS Tatoeba/en-es is skipped" in caplog.text
    edited = {folder / name: "" for name in ("Makefile", "bitexts/eBible-spaNT.es")}
    for path in edited:
        edited[path] = (
            path.read_text("utf-8").replace("perro", "can").replace("OPTIONS =", "OPTIONS = --seed 1")
        )
        path.write_text(edited[path], "utf-8")
    services.down, before = set(), (folder / "model.wtag").read_bytes()
    new_project("Spanish", folder, show=shown.append)
    assert titles(shown[2]) == ["NTREX spa", "OPUS Tatoeba/en-es"]
    assert (folder / "SOURCES.md").read_text("utf-8").count("pairs)") == 3
    assert {path: path.read_text("utf-8") for path in edited} == edited
    assert (folder / "model.wtag").read_bytes() != before
    services.down, before = {"/"}, (folder / "model.wtag").stat().st_mtime_ns
    assert new_project("spa", folder, show=shown.append).stat().st_mtime_ns == before
    with pytest.raises(InputError, match="another language"):
        new_project("Wolof", folder)


def test_translations_come_before_mined_pairs_and_enough_is_enough(services, pairs):
    for corpus, n_pairs in ("CCMatrix", 900_000), ("XLEnt", 50_000), ("Tatoeba", 9), ("QED", 300):
        services.add_opus(corpus, "es", pairs, alignment_pairs=n_pairs)
    assert titles(plan()) == ["OPUS QED/en-es", "OPUS CCMatrix/en-es", "UD English-EWT"]
    services.add_opus("bible-uedin", "spa", pairs, alignment_pairs=15_833)
    assert titles(plan()) == ["OPUS bible-uedin/en-spa", "OPUS QED/en-es", "UD English-EWT"]
    for corpus in "Europarl", "TED2020", "GlobalVoices", "Books":
        services.add_opus(
            corpus, "es", pairs, alignment_pairs=10**6, size=10**6 if corpus == "Europarl" else 9
        )
    assert {title[5:-6] for title in titles(plan())[:-1]} == {"TED2020", "GlobalVoices", "Books"}
    assert "TED2020" not in plan(skip=["TED2020"])
    assert "OPUS" not in plan(skip=["opus"])
    assert not [path for path in services.requests if path.startswith("/OPUS-")]
    assert not Path("spanish").exists()


def test_the_treebank_is_the_one_with_everyday_text(services, samples):
    data = (samples / "es-dev.conllu").read_bytes()
    services.add_treebank("Naija-Hidden", {"train": 9 * data}, has_text="no")
    services.add_treebank("Naija-Laws", {"train": 3 * data}, genre="legal")
    services.add_treebank("Naija-News", {"train-a": data, "train-b": data})
    assert titles(plan("pcm")) == ["UD Naija-News", "UD English-EWT"]


def test_a_large_download_waits_for_a_yes(services, pairs, weaktag):
    services.add_opus("Books", "es", pairs[:5], size=500_000, alignment_pairs=10**7)
    assert "give --yes" in weaktag("new", "es", code=2).stderr
    assert not Path("spanish").exists()
    assert "Download 512.0 MB?" in weaktag("new", "es", stdin="n\n", code=1).stderr
    assert not [path for path in services.requests if path.startswith("/OPUS-")]
    assert "it has only 5 pairs" in weaktag("new", "es", "--yes", code=1).stderr


@pytest.mark.parametrize("name", ["Wolof", '-it\'s "$(shell touch made)" `touch made` #1 \\'])
def test_with_nothing_to_learn_from_it_says_what_to_bring(name, samples):
    shown = []
    with pytest.raises(WeaktagError, match="no tagger was built"):
        new_project(name, "project", show=shown.append)
    assert "Bring any one of these" in shown[1]
    for side, own in ("en", "en"), ("es", "txt"):
        shutil.copy(samples / f"bitext.{side}", f"project/bitexts/my story.{own}")
    done = make("project")
    assert done.returncode == 0, done.stderr
    assert Tagger.load("project/model.wtag").model.lang == ("wo" if name == "Wolof" else name)
    assert not Path("project/made").exists()


def test_the_makefile_finds_a_python_in_any_folder(monkeypatch, tmp_path):
    program = tmp_path / "it's $a \\#b"
    program.write_text('#!/bin/sh\necho "ran $3"\n')
    program.chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "executable", str(program))
        patch.setenv("PATH", "")
        Path("Makefile").write_text(documents.makefile("es", lemmas=False))
    assert subprocess.check_output(["make", "-s"], text=True).startswith("ran bootstrap")


def test_somebody_elses_folder_is_left_alone():
    Path("Makefile").write_text("mine")
    with pytest.raises(InputError, match="a Makefile or a model of its own"):
        new_project("es", ".")
    assert os.listdir() == ["Makefile"]
