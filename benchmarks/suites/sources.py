"""``bootstrap`` on the world languages with more sources, with a teacher, and with fewer inputs.

Scores are UPOS accuracy on the dev files' gold tokens, with weights fitted as in the suite ``world``. Each
table has the languages that have its inputs. The other sources are tagged by ``train`` on their treebanks,
and none serves its own language. A related teacher is ``bootstrap`` on that language's dictionary, bitext and
4,000 gold words, or the English source model. The random teacher is the bitext's target side with a tag drawn
for each token.
"""

import numpy as np

from benchmarks import bootstrapping
from benchmarks.evidence import bootstrapped
from benchmarks.harness import WORLD, Bench, percent, print_table, with_means
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.tagset import UPOS

_USUAL = "dict bitext"
_RELATIVES = {"af": "nl", "gv": "ga", "pcm": "en"}


def _score(bench: Bench, lang: str, names: str, label: str = "", *more: object) -> float:
    return percent(bench.folder(lang) / "dev.conllu.gz", bootstrapped(bench, lang, names, label, *more).path)


def _compare(bench: Bench, title: str, names: str, languages: list[str]) -> None:
    scores = {lang: (_score(bench, lang, _USUAL), _score(bench, lang, names)) for lang in languages}
    rows = with_means({lang: [usual, other, other - usual] for lang, (usual, other) in scores.items()})
    print_table(title, ["", "Dictionary and English", title, "Gain"], rows, digits=2)


def _teachers(bench: Bench, lang: str) -> list[object]:
    relative, alone = _RELATIVES[lang], _score(bench, lang, _USUAL)
    if relative == "en":
        teacher = bootstrapping.english_tagger(bench).path
    else:
        teacher = bootstrapped(bench, relative, f"{_USUAL} speaker").path
    related = _score(bench, lang, _USUAL, ".related", "--teacher", teacher)
    if not (noise := bench.path(f"bootstrap/{lang}.random.conllu")).exists():
        text = read_corpus(bootstrapping.work_folder(bench, lang, _USUAL) / "bitext-1.target.conllu")
        with open(noise, "wb") as out:
            write_conllu(
                text.labelled(UPOS, np.random.default_rng(0).integers(len(UPOS), size=text.n_words)), out
            )
    return [
        lang,
        alone,
        relative,
        related - alone,
        _score(bench, lang, _USUAL, ".random", "--teacher", noise) - alone,
    ]


def run(bench: Bench) -> None:
    languages = bench.languages(WORLD)
    rows = [_teachers(bench, lang) for lang in bench.languages(_RELATIVES)]
    print_table("Teachers", ["", "Alone", "Relative", "Its gain", "A random one's"], rows, digits=2)
    for title, names, has in (
        ("All sources", f"{_USUAL} sources", bootstrapping.other_sources),
        ("A New Testament alone", "nt", bootstrapping.new_testament),
        ("A dictionary and raw text", "dict raw", bootstrapping.dictionaries),
    ):
        _compare(bench, title, names, [lang for lang in languages if has(bench, lang)])
