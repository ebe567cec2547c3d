def test_align_reads_standard_input_and_keeps_a_line_for_each_pair(weaktag):
    done = weaktag(
        "align", "--bitext", "-", stdin="Anna sings ||| Anna canta\nhello |||\nBerlin ||| Berlín\n"
    )
    assert done.stdout == "0-0 1-1\n\n0-0\n"
    assert "a side is empty: 1" in done.stderr


def test_project_prints_its_statistics_and_always_the_same_bytes(weaktag, samples):
    sides = ["--source", samples / "en-train.conllu", "--target", "-", "--lang", "es"]
    lists = ["--dict", samples / "wordlist.es.tsv", "--dev", samples / "es-dev.conllu"]
    target = "".join((samples / "bitext.es").read_text("utf-8").splitlines(keepends=True)[:219])
    first, second = (
        weaktag("project", *sides, *lists, "--jobs", n, stdin=target, env={"PYTHONHASHSEED": n}) for n in "12"
    )
    assert first.stdout == second.stdout
    assert "2\tcasa\t_\tNOUN\t" in first.stdout
    assert "% of aligned tokens" in first.stderr
    assert "% of test tokens covered" in first.stderr


def test_bad_links_give_one_line_and_no_output(weaktag, samples, tmp_path):
    text = samples / "en-dev.conllu"
    sides = ["--source", text, "--target", text, "--alignments", "-"]
    done = weaktag("project", *sides, "-o", tmp_path / "out", stdin="0-0\n" * 39 + "0-99\n", code=1)
    assert done.stderr.startswith("<stdin>:40: 1 link points past the target sentence's")
    assert done.stderr.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_bitext_is_required(weaktag):
    assert "--bitext" in weaktag("align", "--target", "x", code=2).stderr
