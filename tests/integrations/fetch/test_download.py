import gzip
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.integrations.fetch import FetchSettings, fetch_wiktionary

PLACE = "/wiktionary/raw-wiktextract-data.jsonl.gz"
BODY, NEWER = (gzip.compress(random.Random(seed).randbytes(20_000), mtime=0) for seed in (1, 2))
DATE = "Tue, 01 Dec 2020 10:00:00 GMT"


def ranges(server):
    return [headers["Range"] for _, headers in server.requests]


def finished(tmp_path):
    return list(tmp_path.rglob("*.gz"))


def leave_a_part(server, **how):
    server.serve(PLACE, BODY, faults=[5000], **how)
    with pytest.raises(InputError, match="closed early"):
        fetch_wiktionary("en", FetchSettings(retries=0))


@pytest.mark.parametrize("framing", ["length", "chunked", "close"])
def test_a_second_call_asks_nothing(server, framing):
    server.serve(PLACE, BODY, framing=framing)
    path = fetch_wiktionary("en")
    assert path.read_bytes() == BODY
    assert fetch_wiktionary("en") == path
    assert len(server.requests) == 1


@pytest.mark.parametrize("headers", [{"ETag": '"one"'}, {"ETag": 'W/"weak"', "Last-Modified": DATE}])
def test_each_break_is_resumed_while_the_download_gets_further(server, headers):
    server.serve(PLACE, BODY, headers=headers, faults=[4000, 4000, 4000])
    assert fetch_wiktionary("en", FetchSettings(retries=1)).read_bytes() == BODY
    assert ranges(server) == [None, "bytes=4000-", "bytes=8000-", "bytes=12000-"]
    assert server.requests[1][1]["If-Range"] == headers.get("Last-Modified", '"one"')


@pytest.mark.parametrize("headers", [{}, {"ETag": 'W/"weak"'}])
def test_without_a_validator_it_starts_again(server, headers):
    server.serve(PLACE, BODY, headers=headers, faults=[4000])
    assert fetch_wiktionary("en").read_bytes() == BODY
    assert ranges(server) == [None, None]


@pytest.mark.parametrize("how", ["obeyed", "ignored", "misplaced"])
def test_a_later_run_completes_the_file(server, tmp_path, how):
    leave_a_part(server, ranges=how)
    assert not finished(tmp_path)
    assert fetch_wiktionary("en").read_bytes() == BODY
    assert ranges(server)[1] == "bytes=5000-"
    assert not list(tmp_path.rglob("*.part"))


@pytest.mark.parametrize("how", ["obeyed", "unconditional"])
@pytest.mark.parametrize("newer", [NEWER, gzip.compress(b"{}\n", mtime=0)], ids=["as long", "shorter"])
def test_two_versions_are_never_spliced(server, how, newer):
    leave_a_part(server)
    server.serve(PLACE, newer, headers={"ETag": '"two"'}, ranges=how)
    assert fetch_wiktionary("en").read_bytes() == newer


def test_a_part_from_another_address_is_not_continued(server):
    leave_a_part(server)
    server.serve("/mirror/raw-wiktextract-data.jsonl.gz", NEWER)
    assert fetch_wiktionary("en", FetchSettings(base_url=f"{server.url}/mirror/")).read_bytes() == NEWER


def test_a_server_that_always_breaks_at_the_same_place_is_given_up(server):
    server.serve(PLACE, BODY, ranges="ignored", faults=[4000] * 50)
    with pytest.raises(InputError, match="closed early"):
        fetch_wiktionary("en", FetchSettings(retries=3))
    assert len(server.requests) == 4


def test_pauses_double_and_heed_retry_after(server, pauses):
    waits = [(429, {"Retry-After": "30"}), (503, {"Retry-After": "99999"})]
    server.serve(PLACE, BODY, faults=[(500, {}), (502, {}), (503, {"Retry-After": DATE}), *waits])
    assert fetch_wiktionary("en").read_bytes() == BODY
    assert pauses == [1, 2, 4, 30, 120]


def test_a_refusal_is_not_tried_again(server):
    server.serve(PLACE, BODY, faults=[(403, {})])
    with pytest.raises(InputError, match="403 Forbidden"):
        fetch_wiktionary("en")
    assert len(server.requests) == 1


@pytest.mark.parametrize(("framing", "fault"), [("length", "stall"), ("chunked", 3000)])
def test_silence_and_a_broken_chunk_are_failures(server, pauses, framing, fault):
    server.serve(PLACE, BODY, framing=framing, faults=[fault])
    assert fetch_wiktionary("en", FetchSettings(timeout=0.5)).read_bytes() == BODY
    assert pauses


@pytest.mark.parametrize(
    ("body", "cause"),
    [(BODY[:-100], "cut short"), (b"<html>Log in</html>", "other than gzip")],
    ids=["cut", "page"],
)
def test_a_wrong_body_is_not_kept(server, tmp_path, body, cause):
    server.serve(PLACE, body, framing="close")
    with pytest.raises(InputError, match=cause):
        fetch_wiktionary("en")
    assert not finished(tmp_path)


def test_a_file_larger_than_the_disk_is_refused_at_once(server):
    server.serve(PLACE, b"", faults=[(200, {"Content-Length": str(10**18)})])
    with pytest.raises(InputError, match="are free"):
        fetch_wiktionary("en")


def test_redirects_are_followed_but_only_to_the_web(server, tmp_path):
    server.serve("/moved", BODY, faults=[4000])
    server.serve(PLACE, b"", faults=[(302, {"Location": "/moved"})] * 2)
    assert fetch_wiktionary("en").read_bytes() == BODY
    assert ranges(server)[-1] == "bytes=4000-"
    server.serve(PLACE, b"", faults=[(302, {"Location": server.url.replace("http", "ftp")})])
    with pytest.raises(InputError, match="not an https or http address"):
        fetch_wiktionary("en", FetchSettings(refresh=True))
    with pytest.raises(InputError, match="not an https or http address"):
        fetch_wiktionary("de", FetchSettings(base_url=tmp_path.as_uri()))


def test_refresh_replaces_the_file_only_when_the_new_one_is_whole(server):
    server.serve(PLACE, BODY)
    path = fetch_wiktionary("en")
    server.serve(PLACE, NEWER, faults=[100])
    with pytest.raises(InputError):
        fetch_wiktionary("en", FetchSettings(refresh=True, retries=0))
    assert path.read_bytes() == BODY
    assert fetch_wiktionary("en", FetchSettings(refresh=True)).read_bytes() == NEWER


def test_a_damaged_cache_entry_is_fetched_again(server):
    server.serve(PLACE, BODY)
    fetch_wiktionary("en").write_bytes(b"")
    assert fetch_wiktionary("en").read_bytes() == BODY


def test_callers_at_the_same_time_share_one_download(server):
    server.serve(PLACE, BODY)
    with ThreadPoolExecutor(4) as pool:
        assert {path.read_bytes() for path in pool.map(fetch_wiktionary, ["en"] * 4)} == {BODY}
    assert len(server.requests) == 1


def test_a_killed_command_leaves_no_file_and_the_next_goes_on(server, weaktag, tmp_path):
    server.serve(PLACE, BODY, faults=["stall"])
    with subprocess.Popen([sys.executable, "-m", "weaktag_cli", "fetch", "wiktionary", "en"]) as process:
        while process.poll() is None and not any(p.stat().st_size for p in tmp_path.rglob("download")):
            time.sleep(0.02)
        process.kill()
    assert not finished(tmp_path)
    done = weaktag("fetch", "wiktionary", "en")
    assert done.stdout == f"{finished(tmp_path)[0]}\n"
    assert finished(tmp_path)[0].read_bytes() == BODY
    assert "20.0 kB, going on from" in done.stderr
    assert "CC BY-SA" in done.stderr
