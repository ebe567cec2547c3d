from html.parser import HTMLParser

from weaktag_cli.evaluation.report import HEAT_MAP_TAGS, render_report
from weaktag_cli.evaluation.summary import tables
from weaktag_cli.stages.evaluate import evaluate


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        self.texts.append("")

    def handle_data(self, data):
        if self.texts:
            self.texts[-1] += data

    def of_class(self, prefix):
        found = zip(self.elements, self.texts, strict=True)
        return [text.strip() for (_, attrs), text in found if attrs.get("class", "").startswith(prefix)]


def test_words_tags_and_file_names_stay_text(conllu):
    words = ["<script>alert(1)</script>", "&amp;", "\u202eevil"]
    gold = conllu("<img>", " ".join(f'{word}/"><iframe>' for word in words))
    source = render_report(evaluate(gold, conllu("<a>", " ".join(f'{w}/"onclick="x' for w in words))))
    page = Page(source)
    assert not {tag for tag, _ in page.elements} & {"script", "img", "iframe", "a", "link"}
    assert not {name for _, attrs in page.elements for name in attrs} & {"onclick", "src", "href"}
    assert page.of_class("word") == [*words[:2], r"\u202eevil"]
    assert "\u202e" not in source


def test_a_context_runs_in_the_direction_of_most_of_its_letters(conllu):
    sentences = "BBC/X שלום/X עולם/{}", "שם/X means/X name/{}"
    gold, tagged = (conllu(tag, *(sentence.format(tag) for sentence in sentences)) for tag in "AB")
    page = Page(render_report(evaluate(gold, tagged)))
    assert [attrs["dir"] for _, attrs in page.elements if "dir" in attrs] == ["rtl", "ltr"]


def test_a_large_tagset_gives_a_small_heat_map_that_still_holds_every_error(conllu):
    gold = conllu("gold", *(f"w/T{n} v/T{n % 7}" for n in range(1261)))
    tagged = conllu("tagged", *(f"w/T{n // 2} v/T{n % 5}" for n in range(1261)))
    result = evaluate(gold, tagged)
    source = render_report(result)
    page = Page(source)
    assert sum(attrs.get("scope") == "row" for _, attrs in page.elements) == HEAT_MAP_TAGS + 1
    assert sum(map(int, page.of_class("shade"))) == result.words - result.correct
    assert "T1260" in source
    assert len(source) < 400_000


def test_the_command_writes_every_section(weaktag, samples, xpos_model, tmp_path):
    gold = samples / "en-dev.conllu"
    (tmp_path / "dict").write_text("the\tDT\n")
    more = "--dict", tmp_path / "dict", "--spans", "--compare", gold
    weaktag("eval", gold, "-m", xpos_model, *more, "--report", tmp_path / "r.html")
    source = (tmp_path / "r.html").read_text(encoding="utf-8")
    for heading in "By character spans", "Paired Wilcoxon", "Confusion heat map", "By the dict", "Costliest":
        assert f"<h2>{heading}" in source


def test_a_huge_word_is_cut_short(conllu):
    paths = [conllu(tag, f"{'w' * 100_000}/{tag} a/{tag}") for tag in "AB"]
    result = evaluate(*paths, gold_format="conllu", input_format="conllu")
    assert len(render_report(result)) < 10_000
    assert max(len(cell) for table in tables(result) for row in table.cells() for cell in row) < 1000


def test_a_perfect_score_has_a_page_too(conllu):
    gold = conllu("gold", "a/X")
    assert "There are no errors" in render_report(evaluate(gold, gold))
