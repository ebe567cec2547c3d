import pytest

from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.training import train


@pytest.fixture
def conllu(tmp_path):
    """Write sentences such as ``"Go/VERB al=a/ADP+el/DET"``; ``=`` opens a multiword token."""

    def write(name, *sentences):
        lines = []
        for sentence in sentences:
            lines.append("# a comment")
            n_words = 0
            for token in sentence.split(" "):
                written, _, parts = token.rpartition("=") if "+" in token else ("", "", token)
                words = [word.rsplit("/", 1) for word in parts.split("+")]
                if written:
                    lines.append(f"{n_words + 1}-{n_words + len(words)}\t{written}" + "\t_" * 8)
                for form, tag in words:
                    lines.append(f"{n_words + 1}\t{form}\t_\t{tag}\t{tag}\t_\t{n_words}\tdep\t_\t_")
                    n_words += 1
            lines.append("")
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def xpos_model(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "en.wtag"
    corpus = read_corpus([samples / "en-train.conllu"], column="xpos").head(800)
    train("maxent", corpus, column="xpos", lang="en", jobs=1).save(path)
    return path
