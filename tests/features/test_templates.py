import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.features.templates import (
    WHOLE,
    HistoryTemplate,
    load_features,
    named_features,
    parse_features,
    set_names,
)


def parsed(*lines):
    return parse_features(enumerate(lines, 1), "f.txt")


def written(features):
    return [str(template) for template in features.observed]


def test_ranges_comments_and_repeats():
    features = parsed("# comment", "", "suffix1-3[0] word[+1]  # three", "suffix2[0] word[1]", "lemma[verb]")
    assert written(features) == [*(f"suffix{n}[0] word[1]" for n in (1, 2, 3)), "lemma[verb]"]
    assert features.attributes() == {"suffix1", "suffix2", "suffix3", "word", "lemma", "verb_tag"}
    assert written(features.limited_to({"lemma"})) == written(features)[:3]


def test_parts_are_predicted_and_remembered():
    features = parsed("part case = 5", "word[0] -> case", "word[0]", "case[-2] tag[-1] -> case tag")
    assert [template.predicts for template in features.observed] == [((5,), WHOLE)]
    assert features.history == (HistoryTemplate((5,), WHOLE, (5,)), HistoryTemplate((5,), WHOLE, WHOLE))
    assert features.whole_tags_only() == parsed("word[0]", "tag[-2] tag[-1]")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("word", "not a term"),
        ("suffix3-1[0]", "not a term"),
        ("word-3[0]", "not a term"),
        ("wrod[0]", "no attribute is named 'wrod'"),
        ("suffix0[0]", "no attribute is named"),
        ("word[10]", "more than 9 words away"),
        ("word[0] " * 5, "from 1 to 4 terms"),
        ("-> tag", "from 1 to 4 terms"),
        ("word[0] -> case", "no part is named 'case'"),
        ("word[0] ->", "must be followed"),
        ("part case = 0", "counted from 1"),
        ("tag[1]", "a template on tags"),
        ("tag[-1] word[0]", "a template on tags"),
        ("tag[-1] tag[-1]", "a template on tags"),
        ("include nothing", "feature set"),
        ("end1-99[0] start1-99[0]", "over 500 templates"),
    ],
)
def test_a_faulty_line_is_named(line, message):
    with pytest.raises(InputError, match=rf"^f\.txt:2: .*{message}"):
        parsed("word[0]", line)


def test_limits_and_an_empty_set():
    with pytest.raises(InputError, match=r"f\.txt:6: .*at most 500"):
        parsed(*(f"end1-99[{n}]" for n in range(6)))
    with pytest.raises(InputError, match="no template on words"):
        parsed("tag[-1]")


@pytest.mark.parametrize("name", set_names())
def test_a_named_set_can_be_included(name):
    assert parsed(f"include {name}") == named_features(name)


def test_spoustova_has_the_thirty_templates_of_table_3():
    features = named_features("spoustova")
    assert (len(features.history), len(features.observed)) == (3, 27)


def test_resources_extend_named_sets_and_not_files(tmp_path):
    (tmp_path / "mine.txt").write_bytes("word[0]\r\nend2[0]".encode("utf-16"))
    assert written(load_features(str(tmp_path / "mine.txt"), True, True)) == ["word[0]", "end2[0]"]
    assert {"listed", "cluster"} & load_features("collins", with_dictionary=True).attributes() == {"listed"}
    assert {"listed", "cluster"} & load_features("collins", with_vectors=True).attributes() == {"cluster"}
    with pytest.raises(UsageError, match="neither a file nor a feature set"):
        load_features(str(tmp_path / "missing.txt"))
