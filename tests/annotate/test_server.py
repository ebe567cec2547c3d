import resource
import shlex
import signal

import conllu
import pytest

from weaktag_cli import Tagger, check


def word_of(state):
    return state["question"]["sentence"]["words"][state["question"]["word"]]


def saved(server, name="gold.conllu"):
    path = server.answers / name
    sentences = conllu.parse(path.read_text("utf-8")) if path.exists() else []
    return sorted((t["form"], t["upos"]) for s in sentences for t in s if (t["misc"] or {}).get("Ask"))


def test_answers_reach_the_model_that_bootstrap_builds_from_their_files(serve, project, arguments, weaktag):
    server = serve()
    state = server.post("state")
    first = word_of(state)
    state = server.answer(state, "INTJ", always=True)
    for _ in range(5):
        assert word_of(state).lower() != first.lower()
        state = server.answer(state)
    sentence = server.post("tag", text="Quiero comprarlo ya.")["sentences"][0]
    server.post("mend", sentence=sentence["id"], first=2, last=2, typed="y a")
    messages = server.stop(signal.SIGINT)

    tagger = Tagger.load(project / "model.wtag")
    assert tagger.tag([first]) == [(first, "INTJ")]
    assert [token.word for token in tagger.tag_text("ya")[0]] == ["y", "a"]
    needed = shlex.split(messages.partition("bootstrap needs: ")[2])
    assert needed[::2] == ["--gold", "--override", "--splits"]
    weaktag("bootstrap", *arguments, *needed, "-o", "again.wtag", cwd=project)
    assert (project / "again.wtag").read_bytes() == (project / "model.wtag").read_bytes()
    assert shlex.join(needed) in weaktag("bootstrap", *arguments, cwd=project).stderr


def test_the_page_follows_the_answers_without_being_asked(serve):
    server = serve()
    texts = ["La casa es grande.", "Mi casa es azul.", "Veo una casa.", "La casa roja."]
    for sentence in server.post("tag", text="\n".join(texts))["sentences"]:
        word = sentence["words"].index("casa")
        assert sentence["tags"][word] == {"tag": "NOUN", "by": "tagger"}
        state = server.post("correct", sentence=sentence["id"], tags={word: "PROPN"})
    assert state["examples"] == {"PROPN": ["casa"]}
    server.wait_for(lambda status: not status["is_learning"])
    assert server.post("tag", text="Tu casa es vieja.")["sentences"][0]["tags"][1]["tag"] == "PROPN"


def test_a_kill_loses_nothing_and_the_next_run_trains_on_it(serve, project):
    server, given, before = serve(), [], (project / "model.wtag").read_bytes()
    state = server.post("state")
    for _ in range(4):
        given.append((word_of(state), "ADV"))
        state = server.answer(state, "ADV")
    server.stop(signal.SIGKILL)
    assert saved(server) == sorted(given)
    server = serve()
    assert server.wait_for(lambda status: status["is_saved"])["counts"]["teach"] == 4
    assert (project / "model.wtag").read_bytes() != before


def test_an_answer_that_does_not_fit_on_the_disk_is_refused_and_the_rest_stay(serve):
    server = serve(before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    state, n_confirmed = server.post("state"), 0
    for _ in range(20):
        question = state["question"]
        body = {"tab": "one", "sentence": question["sentence"]["id"], "word": question["word"], "answer": "X"}
        response, content = server.request("/api/answer", body)
        if response.status != 200:
            break
        state, n_confirmed = server.post("state"), n_confirmed + 1
    assert b"Not saved" in content
    assert len(saved(server)) == server.post("state")["status"]["counts"]["teach"] == n_confirmed > 0
    assert server.post("state")["question"]["sentence"] == question["sentence"]
    assert [path.name for path in server.answers.iterdir()] == ["gold.conllu"]


def test_two_tabs_get_different_questions_and_undo_their_own(serve):
    server = serve()
    one, two = server.post("state"), server.post("state", tab="two")
    assert word_of(one) != word_of(two)
    assert server.post("state")["question"] == one["question"]
    server.answer(one, "ADJ", always=True), server.answer(two, "NUM", tab="two")
    server.answer(one, "ADJ")  # a request that is sent twice
    assert "another window" in server.answer(one, "X", tab="two", code=409)["error"]
    assert saved(server) == sorted([(word_of(one), "ADJ"), (word_of(two), "NUM")])
    assert word_of(server.post("undo")) == word_of(one)
    assert saved(server) == [(word_of(two), "NUM")]
    assert not server.post("undo", tab="two")["can_undo"]
    assert not list(server.answers.iterdir())


def test_a_file_that_is_edited_meanwhile_keeps_the_edit(serve):
    server = serve()
    state = server.answer(server.post("state"), "ADJ")
    path = server.answers / "gold.conllu"
    path.write_text("# mine\n" + path.read_text("utf-8").replace("ADJ", "ADV"), "utf-8")
    state = server.answer(state, "NUM")
    assert sorted(tag for _, tag in saved(server)) == ["ADV", "NUM"]
    assert path.read_text("utf-8").startswith("# mine\n")
    path.write_text(broken := path.read_text("utf-8").replace("ADV", "ADVERB"), "utf-8")
    assert "gold.conllu" in server.answer(state, code=500)["error"]
    assert path.read_text("utf-8") == broken


def test_not_sure_is_not_asked_again_or_trained_on(serve):
    server = serve()
    state = server.post("state")
    assert server.answer(state, "Unsure")["question"] != state["question"]
    assert (saved(server), saved(server, "unsure.conllu")) == ([], [(word_of(state), "_")])


def test_the_check_hides_the_guess_and_is_never_trained_on(serve, project, weaktag):
    server, orders = serve(), set()
    state = first = server.post("state", mode="check")
    for _ in range(30):
        orders.add(tuple(state["question"]["tags"]))
        state = server.answer(state, "NOUN", mode="check")
    assert len(orders) == 1
    estimate = check(model=project / "model.wtag")
    assert state["status"]["estimate"] == {**estimate.to_json(), "text": str(estimate)}
    assert 0 < estimate.right < estimate.words == 30
    assert str(estimate) in weaktag("check", cwd=project).stdout

    sentence, word = first["question"]["sentence"]["id"], first["question"]["word"]
    assert server.post("sentence", sentence=sentence)["tags"][word] == {"tag": None, "by": "check"}
    server.post("correct", sentence=sentence, tags={word: "NOUN"})
    assert not saved(server)


@pytest.mark.parametrize(
    ("text", "first", "last", "typed", "words"),
    [
        ("Vive en Nueva York ahora", 2, 3, "NuevaYork", ["Vive", "en", "Nueva York", "ahora"]),
        ("Vengo del mercado", 1, 1, "del", ["Vengo", "del", "mercado"]),
        ("Ven conmigo ahora", 1, 1, "con mí", ["Ven", "con", "mí", "ahora"]),
    ],
)
def test_a_cut_is_mended_and_undone(serve, text, first, last, typed, words):
    server = serve()
    before = server.post("tag", text=text)["sentences"][0]
    state = server.post("mend", sentence=before["id"], first=first, last=last, typed=typed)
    assert state["question"]["sentence"]["words"] == words != before["words"]
    assert word_of(state) == words[first]
    server.post("undo")
    assert server.post("tag", text=text)["sentences"][0]["words"] == before["words"]
    assert "spelling" in server.post("mend", 400, sentence=before["id"], first=0, last=0, typed="x")["error"]


def test_only_the_printed_address_is_served(serve):
    server = serve()
    assert server.url.hostname == "127.0.0.1"
    for path in "/", "/page/page.css", "/api/status":
        assert server.request(path)[0].status == 200
        for query in "", "token=wrong", "token=%C3%A9":
            assert server.request(path, query=query)[0].status == 403
        for headers in {"Host": "site.example"}, {"Origin": "http://site.example"}, {"Origin": "null"}:
            assert server.request(path, headers=headers)[0].status == 403
    assert server.request("/", headers={"Host": f"localhost:{server.url.port}"})[0].status == 200
    assert "default-src 'none'" in server.request("/")[0].headers["Content-Security-Policy"]


def test_bad_requests_are_refused_and_change_nothing(serve):
    server = serve()
    state = server.post("state")
    assert "too much" in server.post("tag", 413, text="a " * 150_000)["error"]
    assert server.request("/api/answer", b"{not json")[0].status == 400
    assert server.request("/api/undo", {"tab": "one"}, {"Content-Type": "text/plain"})[0].status == 415
    server.answer(state, "NOUN\tX", code=400)
    server.post("answer", 409, sentence=state["question"]["sentence"]["id"], word=-1, answer="NOUN")
    assert server.post("tag", text=" \n")["sentences"] == []
    assert not list(server.answers.iterdir())


def test_questions_come_from_the_text_given_and_end(serve, project):
    (project / "own.txt").write_text("Hola amigos\n", "utf-8")
    server = serve("model.wtag.work", "--text", "own.txt")
    state = server.answer(server.answer(server.post("state")))
    assert state["question"] is None
    assert [word for word, _ in saved(server)] == ["Hola", "amigos"]


def test_what_stops_it_from_starting_is_named(serve, project, weaktag, tmp_path):
    server = serve()
    assert "another weaktag annotate" in weaktag("annotate", project, code=1).stderr
    assert "cannot listen" in weaktag("annotate", project, "--port", server.url.port, code=1).stderr
    assert "no work folder" in weaktag("annotate", server.answers, code=1).stderr
    (project / "bitext.en").unlink()
    assert "bitext.en is no longer there" in weaktag("annotate", project, code=1).stderr
    (project / "model.wtag.work" / "arguments.json").unlink()
    assert "run bootstrap again" in weaktag("annotate", project, code=1).stderr
