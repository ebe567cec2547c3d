"""Each method with our defaults, and with ``--paper``. The data is not the papers'."""

from benchmarks.harness import Bench, percent, print_table

LANG = "da"


def run(bench: Bench) -> None:
    folder, ewt, rows = bench.folder(LANG), bench.english("ewt-train"), []
    text, listed = folder / f"bitext.{LANG}.gz", ("--dict", folder / "dictionary.tsv.gz", "--lang", LANG)
    english = bench.stage("papers/en.wtag", "train", ewt, "--lang", "en").path
    bitext = "--source", folder / "bitext.en.gz", "--target", text, "--source-model", english
    coarse = "--tagset", "universal"
    for method in "hmm", "shmm", "hmm-me", "shmm-me", "ecoc", "hbal", "perceptron", "maxent":
        scores = []
        for paper in (), ("--paper",):
            name, dev = f"papers/{method}{len(paper)}", folder / "dev.conllu.gz"
            if method in ("perceptron", "maxent"):
                inputs: tuple[object, ...] = (ewt, "--column", "xpos")
                dev = bench.english("ewt-dev")
            elif method == "hbal":
                inputs = (bench.stage(f"{name}.conllu", "project", *bitext, *listed, *coarse, *paper).path,)
            else:
                inputs = (*listed, "--raw", text, *coarse)
            model = bench.stage(f"{name}.wtag", "train", "--method", method, *inputs, *paper).path
            scores.append(percent(dev, model, *(coarse if dev.parent == folder else ())))
        rows.append([f"`{method}`", f"{LANG}, 12 tags" if dev.parent == folder else "EWT XPOS", *scores])
    print_table("Our defaults and the papers' settings", ["Method", "Data", "Default", "`--paper`"], rows)
