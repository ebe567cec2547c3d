"""An imitation, on loopback, of the services that ``fetch`` and ``new`` use, after their documentation."""

import csv
import gzip
import io
import json
import threading
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from weaktag_cli.integrations.fetch.settings import BASE_URLS

Pairs = Sequence[tuple[str, str]]

_BIBLE_LINES = 41_899
_FIRST_OF_NEW_TESTAMENT = 23_213


def zipped(members: Mapping[str, str | bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def _text(lines: Iterable[str], end: str = "\n") -> bytes:
    return "".join(line + end for line in lines).encode()


class Services(ThreadingHTTPServer):
    """Use it in a ``with`` block, add what it should have, and run commands in ``environment``."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.environment = {f"WEAKTAG_{kind.upper()}_URL": f"{self.url}/{kind}" for kind in BASE_URLS}
        self.environment["no_proxy"] = "*"
        self.files: dict[str, bytes] = {}
        self.down: set[str] = set()  # the starts of paths that are answered with 503
        self.sizes: dict[str, int] = {}  # path -> a length to claim in place of the true one
        self.requests: list[str] = []
        self.corpora: list[dict[str, Any]] = []
        self._bibles: list[list[object]] = []
        self._treebanks: list[str] = []
        self._ntrex: list[str] = ["eng-US"]
        self.files["/wiktionary/English/kaikki.org-dictionary-English.jsonl"] = b"{}\n"
        self._write_catalogues()

    def __enter__(self) -> "Services":
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *details: object) -> None:
        self.shutdown()
        self.server_close()

    def add_wiktionary(self, name: str | None, entries: Iterable[Mapping[str, object]]) -> None:
        """Without a name, the whole edition."""
        path = (
            f"{name}/kaikki.org-dictionary-{''.join(filter(str.isalnum, name))}"
            if name
            else "raw-wiktextract-data"
        )
        lines = (json.dumps(entry, ensure_ascii=False) for entry in entries)
        self.files[f"/wiktionary/{path}.jsonl.gz"] = gzip.compress(_text(lines), 1)

    def add_unimorph(self, code: str, files: Mapping[str, str | bytes], branch: str = "master") -> None:
        readme = "License: [CC BY-SA 3.0](https://creativecommons.org/licenses/by-sa/3.0/)\n"
        members = {
            f"{code}-{branch}/{name}": content for name, content in {"README.md": readme, **files}.items()
        }
        self.files[f"/unimorph/{code}/archive/refs/heads/{branch}.zip"] = zipped(members)

    def add_treebank(
        self, name: str, splits: Mapping[str, bytes], genre: str = "news", has_text: str = "yes"
    ) -> None:
        readme = f"License: CC BY-SA 4.0\nIncludes text: {has_text}\nGenre: {genre}\n"
        sizes = {
            part: sum(data.count(b"\t") // 9 for split, data in splits.items() if part in split)
            for part in ("train", "")
        }
        stats = "".join(
            f"<{part or 'total'}><sentences>1</sentences><tokens>{n}</tokens></{part or 'total'}>"
            for part, n in sizes.items()
        )
        members: dict[str, str | bytes] = {f"xx-ud-{split}.conllu": data for split, data in splits.items()}
        members |= {"README.md": readme, "LICENSE.txt": "The terms.\n"}
        home = f"/treebank/UD_{name}"
        self.files[f"{home}/archive/refs/heads/master.zip"] = zipped(
            {f"UD_{name}-master/{k}": v for k, v in members.items()}
        )
        self.files[f"{home}/raw/master/README.md"] = readme.encode()
        self.files[f"{home}/raw/master/stats.xml"] = f"<treebank><size>{stats}</size></treebank>".encode()
        self._treebanks.append(f"UD_{name}")
        self._write_catalogues()

    def add_opus(self, corpus: str, code: str, pairs: Pairs, version: str = "v1", **claimed: int) -> None:
        first, second = sorted(["en", code])
        path = f"/OPUS-{corpus}/{version}/moses/{first}-{second}.txt.zip"
        sides = {
            f"{corpus}.{first}-{second}.{side}": _text(p[k] for p in pairs)
            for k, side in enumerate(["en", code])
        }
        self.files[path] = zipped({**sides, "README": "", "LICENSE": "The terms.\n"})
        row = {
            "corpus": corpus,
            "version": version,
            "latest": "True",
            "preprocessing": "moses",
            "url": self.url + path,
        }
        counts = {"alignment_pairs": len(pairs), "size": len(self.files[path]) // 1024 + 1, **claimed}
        self.corpora.append({**row, "source": first, "target": second, **counts})

    def add_bible(self, code: str, name: str, pairs: Pairs, licence: str = "by-nc-nd") -> None:
        """The pairs become the first verses of the New Testament, and their English replaces any other."""
        for side, file in enumerate(["eng-engwebp", f"{code}-{name.replace('-', '_')}"]):
            lines = [""] * _FIRST_OF_NEW_TESTAMENT + [pair[side] for pair in pairs]
            self.files[f"/ebible/corpus/{file}.txt"] = _text(lines + [""] * (_BIBLE_LINES - len(lines)))
        self._bibles.append([code, name, "True", "Copyright © 2010 Its translators", 0, len(pairs), licence])
        self._write_catalogues()

    def add_ntrex(self, code: str, pairs: Pairs) -> None:
        for side, name in enumerate(["src.eng", f"ref.{code}"]):
            self.files[f"/ntrex/NTREX-128/newstest2019-{name}.txt"] = _text((p[side] for p in pairs), "\r\n")
        self._ntrex.append(code)
        self._write_catalogues()

    def _write_catalogues(self) -> None:
        table = io.StringIO()
        header: list[object] = [
            "languageCode",
            "translationId",
            "Redistributable",
            "Copyright",
            "OTverses",
            "NTverses",
        ]
        csv.writer(table, quoting=csv.QUOTE_ALL).writerows(row[:6] for row in [header, *self._bibles])
        licences = [f"{str(row[1]).replace('-', '_')}\t{row[6]}\t4.0" for row in self._bibles]
        releases = {"2.9": {"treebanks": []}, "2.17": {"treebanks": self._treebanks}}
        self.files |= {
            "/ebible/metadata/translations.csv": table.getvalue().encode("utf-8-sig"),
            "/ebible/metadata/licences.tsv": _text(["ID\tLicence Type\tLicence Version", *licences]),
            "/ntrex/LANGUAGES.tsv": _text(f"{code} Its name" for code in self._ntrex),
            "/treebank_list/valdan/releases.json": json.dumps({"releases": releases}).encode(),
            "/treebank_list/codes_and_flags.yaml": b"Naija:\n  flag: NG\n  lcode: pcm\n  iso3: pcm\n",
        }

    def opus_answer(self, query: dict[str, str]) -> bytes:
        if "languages" in query:
            codes = {row[side] for row in self.corpora for side in ("source", "target")}
            return json.dumps({"languages": sorted(codes)}).encode()
        if query.get("version") == "latest":
            del query["version"]
        return json.dumps({"corpora": [row for row in self.corpora if query.items() <= row.items()]}).encode()


class _Handler(BaseHTTPRequestHandler):
    server: Services

    def log_message(self, format: str, *args: object) -> None:
        pass

    def do_GET(self) -> None:
        url, services = urlsplit(self.path), self.server
        services.requests.append(path := unquote(url.path))
        body = (
            services.opus_answer(dict(parse_qsl(url.query)))
            if path == "/bitext/"
            else services.files.get(path)
        )
        is_down = path.startswith(tuple(services.down))
        self.send_response(503 if is_down else 404 if body is None else 200)
        body = b"" if is_down or body is None else body
        self.send_header("Content-Length", str(services.sizes.get(path, len(body))))
        self.end_headers()
        with suppress(ConnectionError):  # a client that wants only the size hangs up
            self.wfile.write(body)
