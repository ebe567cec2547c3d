"""Files as people have them, in every place where a command takes one."""

import bz2
import gzip
import lzma
import os
import pickle
import unicodedata
from functools import partial

import pytest

from tests.robustness.stages import GOLD, STAGES, TEXTS
from weaktag_cli.errors import InputError, WeaktagError
from weaktag_cli.fileio.compression import SUFFIXES, compressor


def zstd(data):
    stream = compressor(SUFFIXES[".zst"])
    return stream.compress(data) + stream.flush()


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "blank lines at the end": lambda text: (text + "\n\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
    "gz": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "zst": lambda text: zstd(text.encode()),
}
ROW = "\t_\tNOUN\t_\t_\t_\t_\t_\t_\n"


def places(*names):
    """Each stage with each of its files, or with those of them that are named."""
    pairs = ((stage, name) for stage in STAGES for name in STAGES[stage].files.split())
    return pytest.mark.parametrize(
        ("stage", "name"), [pair for pair in pairs if not names or pair[1] in names]
    )


def stages(wanted=lambda stage: True):
    return pytest.mark.parametrize("stage", [name for name, stage in STAGES.items() if wanted(stage)])


@pytest.fixture
def run(stage, tmp_path, sample_models):
    """Run the stage on its usual inputs, with some or all of them changed."""

    def run(change=str.encode, encoding=None, output=tmp_path / "out", model=None, **changed):
        files = STAGES[stage].inputs(tmp_path / "in", change, **changed)
        return STAGES[stage].run(files, output, model or sample_models("es"), encoding)

    return run


@pytest.fixture
def refusal(run, tmp_path):
    """The error of such a run, which must leave the earlier output as it was and nothing beside it."""

    def refusal(**changes):
        (tmp_path / "out").write_bytes(b"old")
        with pytest.raises(InputError) as caught:
            run(**changes)
        assert (tmp_path / "out").read_bytes() == b"old"
        assert not list(tmp_path.glob(".*"))
        return caught.value

    return refusal


@stages()
def test_every_way_to_save_the_files_gives_the_same_result(run, stage):
    def result(change):
        return run(change).rstrip(b"\n") if stage in ("tag", "align") else run(change)  # a line for a line

    clean = result(str.encode)
    assert [way for way, change in SAVED_AS.items() if result(change) != clean] == []


# Vector files are UTF-8 by definition.
@stages(lambda stage: "vectors" not in stage.files)
def test_a_legacy_encoding_is_read_when_it_is_named(run):
    assert run(lambda text: text.encode("cp1252"), "cp1252") == run()


@stages()
def test_decomposed_accents_change_only_the_spelling_of_the_output(run):
    def composed(data):
        return unicodedata.normalize("NFC", data.decode(errors="replace"))

    assert composed(run(lambda text: unicodedata.normalize("NFD", text).encode())) == composed(run())


@stages()
def test_a_pipe_serves_as_any_file(run, stage, tmp_path, sample_models, request):
    """As with ``<(...)``, a second reading finds nothing."""
    clean, files = run(), STAGES[stage].inputs(tmp_path / "in")
    for path in files.values():
        reading, writing = os.pipe()
        request.addfinalizer(partial(os.close, reading))
        with open(writing, "wb") as pipe:
            pipe.write(gzip.compress(path.read_bytes()))
        path.unlink()
        path.symlink_to(f"/dev/fd/{reading}")
    assert STAGES[stage].run(files, tmp_path / "out", sample_models("es")) == clean


@places()
def test_a_truncated_file_is_named(refusal, name):
    error = refusal(**{name: gzip.compress(TEXTS[name].encode())[:-9]})
    assert (os.path.basename(error.path), "truncated" in error.cause) == (name, True)


@places("gold", "other", "text", "dictionary", "override", "splits", "tag_map")
def test_an_unnamed_legacy_encoding_is_refused_with_its_line(refusal, name):
    error = refusal(**{name: TEXTS[name].encode("cp1252")})
    line = next(number for number, text in enumerate(TEXTS[name].split("\n"), 1) if not text.isascii())
    assert (os.path.basename(error.path), error.line, "--encoding" in error.cause) == (name, line, True)


@places("gold", "other", "treebank")
@pytest.mark.parametrize(
    "fault",
    [f"1\ta{ROW}2\tb{ROW}1\tc{ROW}", f"1\ta{ROW}2\tb{ROW}3 c{ROW.expandtabs(1)}"],
    ids=["ids", "spaces"],
)
def test_faulty_conllu_is_refused_with_its_line(refusal, name, fault):
    error = refusal(**{name: (TEXTS[name] + fault).encode()})
    assert (os.path.basename(error.path), error.line) == (name, TEXTS[name].count("\n") + 3)


@places("override")
def test_an_unknown_tag_in_an_override_is_an_error(refusal, name):
    error = refusal(override=(TEXTS["override"] + "el\tDETT\n").encode())
    assert (error.line, "DETT" in error.cause) == (3, True)


@places("dictionary")
def test_a_dictionary_from_a_spreadsheet_with_an_unknown_tag(run, name, caplog):
    rows = TEXTS["dictionary"].replace("\t", ";").replace("NOUN\ncasa;VERB", '"NOUN, VERB"')
    assert run(dictionary=f"My words;\nword;tag\n{rows}ay;WHAT\n".encode()) == run()
    assert "WHAT" in caplog.text


@places("text", "gold")
def test_empty_input_is_an_error_unless_there_is_just_nothing_to_write(run, stage, name):
    if stage in ("tag", "combine"):
        assert run(**{name: b"", "other": b""}) == b""
    elif (stage, name) == ("suggest", "gold"):  # no answers yet
        assert run(gold=b"").startswith(run()[:10])
    elif stage == "info-corpus":
        assert b'"words": 0' in run(gold=b"")
    else:
        with pytest.raises(WeaktagError):
            run(**{name: b""}, **{"dictionary": b""} if stage == "build-dict" else {})


@places("text")
def test_unsegmented_text_gets_a_warning(run, name, caplog):
    run(text=("我们 今天下午在图书馆里看了很多书\n" * 12).encode())
    assert "segmented text" in caplog.text


@places("text")
def test_odd_separators_inside_a_line_do_not_end_it(run, name):
    expected = run()
    for separator in "\u2028", "\x85", "\f":
        assert run(text=TEXTS["text"].replace(" ", separator, 3).encode()) == expected


@places("text")
def test_a_huge_line_and_a_huge_word(run, stage, name, confined, caplog):
    rest = TEXTS["text"].split("\n", 2)[2]
    result = run(text=f"{'la casa ' * 50_000}\nla {'ñ' * 100_000}\n{rest}".encode())
    if stage == "align":
        assert result.startswith(b"\n")
        assert "500" in caplog.text
    elif stage in ("tag", "project", "project-links"):
        assert result.count(b"casa") >= 50_000
        assert ("ñ" * 100_000).encode() in result


@pytest.mark.parametrize("stage", ["build-dict", "eval", "eval-model", "combine", "info-corpus"])
def test_odd_words_are_ordinary_ones(run, stage):
    words = ["20 000", "_", "#rain", '"', "and/or", "नमस्ते", "👩‍👩‍👧"]
    text = (GOLD + "".join(f"{i}\t{word}{ROW}" for i, word in enumerate(words, 1))).encode()
    result = run(gold=text, other=text).decode()
    if STAGES[stage].writes:
        assert [word for word in words if f"{word}\t" not in result] == []
    else:
        n_words = sum(line.partition("\t")[0].isdigit() for line in text.decode().split("\n"))
        assert f'"words": {n_words},' in result


@stages(lambda stage: stage.uses_model)
def test_a_bad_model_is_refused(refusal, tmp_path, sample_models):
    good, path = sample_models("es").read_bytes(), tmp_path / "bad.wtag"
    for cause, data in {
        "truncated": good[:-100],
        "altered": good[:-1] + b"\1",
        "newer": good[:8] + b"\xff" + good[9:],
        "pickle": pickle.dumps({}),
        "not a weaktag model": b"hello",
    }.items():
        path.write_bytes(data)
        error = refusal(model=path)
        assert (error.path, cause in error.cause) == (str(path), True)


@stages(lambda stage: stage.writes)
def test_a_bad_output_is_refused_before_any_input_is_read(refusal, stage, tmp_path, sample_models):
    def unreadable(text):
        return b"\x1f\x8b"

    assert refusal(change=unreadable, output=tmp_path / "absent" / "out").cause.startswith("cannot write")
    for name in STAGES[stage].files.split():
        assert "also the output" in refusal(change=unreadable, output=tmp_path / "in" / name).cause, name
    if STAGES[stage].uses_model:
        (model := tmp_path / "model.wtag").write_bytes(sample_models("es").read_bytes())
        assert "also the output" in refusal(model=model, output=model).cause


@stages(lambda stage: stage.writes)
def test_a_write_that_fails_leaves_the_old_file(run, stage, tmp_path, sample_models):
    resource = pytest.importorskip("resource")
    old, files = run(), STAGES[stage].inputs(tmp_path / "in")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(old) // 2, before[1]))
    try:
        with pytest.raises(InputError, match="cannot write it"):
            STAGES[stage].run(files, tmp_path / "out", sample_models("es"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (tmp_path / "out").read_bytes() == old
    assert sorted(os.listdir(tmp_path)) == ["in", "out"]
