"""``bootstrap`` on 25 languages of many families and scripts, from gold tokens and from running text.

Each has its dictionary, if it has one, and its bitext with English. The evidence model's weights were fitted
without the language and its close relatives (benchmarks/evidence.py). Scores on gold tokens are UPOS accuracy
on the dev file, and those from running text are F1 by ``eval --spans``. XLM-R's scores are published ones:
the base model trained on English, on the test splits of UD 2.8 (de Vries et al. 2022).
"""

from statistics import mean

from benchmarks.evidence import bootstrapped
from benchmarks.harness import WORLD, Bench, evaluate, percent, print_table, with_means

_XLM_R = {
    "af": 89.3, "ar": 80.7, "bm": 27.7, "fa": 76.7, "gv": 25.4, "hi": 74.1, "hu": 86.0,
    "hy": 88.5, "is": 84.8, "kk": 82.5, "ko": 64.0, "lv": 87.5, "mr": 82.2, "pcm": 47.5,
    "te": 84.7, "th": 59.5, "tl": 73.5, "ug": 75.8, "uk": 87.6, "vi": 66.4, "zh": 47.5,
}  # fmt: skip
_INPUTS = {"Alone": "dict bitext", "+ 100 words": "dict bitext words", "+ 1,000 gold": "dict bitext gold"}


def run(bench: Bench) -> None:
    on_tokens, on_text = {}, {}
    for lang in bench.languages(WORLD):
        dev = bench.folder(lang) / "dev.conllu.gz"
        models = [bootstrapped(bench, lang, names).path for names in _INPUTS.values()]
        on_tokens[lang] = [percent(dev, model) for model in models]
        spans = [evaluate(dev, "-m", model, "--spans")["spans"] for model in models]
        on_text[lang] = [100 * found[measure]["f1"] for found in spans for measure in ("words", "tags")]
    print_table("UPOS on gold tokens", ["", *_INPUTS], with_means(on_tokens), digits=2)
    header = [f"{label}: {measure}" for label in _INPUTS for measure in ("words", "UPOS")]
    print_table("F1 from running text", ["", *header], with_means(on_text), digits=2)
    if pairs := {lang: (row[0], _XLM_R[lang]) for lang, row in on_tokens.items() if lang in _XLM_R}:
        behind = [lang for lang, (ours, theirs) in pairs.items() if ours <= theirs]
        row = [*map(mean, zip(*pairs.values(), strict=True)), len(pairs) - len(behind), " ".join(behind)]
        print_table(f"On XLM-R's {len(pairs)} languages", ["Alone", "XLM-R", "Ahead on", "Behind on"], [row])
