import hashlib
import io
import tarfile
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer, SimpleHTTPRequestHandler

import pytest
from support.places import ROOT

from relest.config.subject_file import Archive
from relest.config.subjects import SubjectEntry
from relest.errors import InputError, UnavailableError
from relest.files.archives import unpack
from relest.subjects.sources.download import fetch
from relest.workflow.catalogue import Catalogue

CONTENT = b"an archive"
ARCHIVE = Archive(file="tool.tar.gz", sha256=hashlib.sha256(CONTENT).hexdigest(), debian="t/tool")


@pytest.fixture
def mirror(tmp_path):
    (tmp_path / "served/pool/universe/t/tool").mkdir(parents=True)
    (tmp_path / "served/pool/universe/t/tool/tool.tar.gz").write_bytes(CONTENT)
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_download_is_checked_and_cached(tmp_path, mirror):
    places = {"cache": tmp_path / "cache", "apt_folder": tmp_path / "no apt"}
    assert fetch(ARCHIVE, mirror=mirror, **places).read_bytes() == CONTENT
    assert fetch(ARCHIVE, **places).read_bytes() == CONTENT


def test_a_wrong_checksum_is_an_error_and_nothing_is_kept(tmp_path, mirror):
    with pytest.raises(InputError, match="wrong checksum"):
        fetch(
            ARCHIVE.model_copy(update={"sha256": "0" * 64}),
            mirror=mirror,
            cache=tmp_path / "cache",
            apt_folder=tmp_path,
        )
    assert list((tmp_path / "cache").iterdir()) == []


def test_a_source_that_cannot_be_had_says_where_to_put_it(tmp_path):
    with pytest.raises(UnavailableError, match=r"pool/main/t/tool/ and put it in .*cache"):
        fetch(ARCHIVE, cache=tmp_path / "cache", apt_folder=tmp_path)


def test_sources_are_asked_in_order_and_an_alternative_has_its_own_checksum(tmp_path):
    asked, original = [], b"the makers' own packing"
    served = {"/sold/tool-1.tgz": b"<html>This domain is for sale", "/kept/tool-1.tgz": original}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200 if self.path in served else 404)
            self.end_headers()
            self.wfile.write(served.get(self.path, b""))

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        (tmp_path / "sources.list").write_text(f"# deb {host}/old a b\ndeb [arch=x] {host}/apt a main\n")
        other = {"file": "tool-1.tgz", "sha256": hashlib.sha256(original).hexdigest()}
        others = [other | {"url": f"{host}/{site}/tool-1.tgz"} for site in ("sold", "kept", "never")]
        archive = Archive(**ARCHIVE.model_dump() | {"url": f"{host}/site/tool.tar.gz", "alternatives": others})
        found = fetch(archive, mirror=f"{host}/mirror", cache=tmp_path / "cache", apt_folder=tmp_path)
        server.shutdown()
    assert list(dict.fromkeys(path.split("/")[1] for path in asked)) == ["mirror", "apt", "site", "sold", "kept"]
    assert (found.name, found.read_bytes()) == ("tool-1.tgz", original)
    assert fetch(archive, cache=tmp_path / "cache", apt_folder=tmp_path) == found


@pytest.mark.parametrize("name", ["grep", "make", "nanoxml"])
def test_each_default_subject_has_an_address_besides_apts(tmp_path, name):
    wanted = Catalogue([SubjectEntry(path=name)], [ROOT], cache=str(tmp_path))
    if not wanted.downloads:
        pytest.skip(f"{name}'s toolchain is missing")
    assert any(one.url for one in Archive(**wanted.downloads[name][0]).files)


def write_archive(path, *members):
    with tarfile.open(path, "w:gz") as archive:
        for name, content in members:
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname = tarfile.SYMTYPE, content
                archive.addfile(member)
            else:
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    return path


@pytest.mark.parametrize("how", ["dots", "absolute", "link"])
def test_an_archive_cannot_write_outside_its_folder(tmp_path, how):
    members = {
        "dots": [("top/../../../escaped", b"x")],
        "absolute": [(str(tmp_path / "escaped"), b"x")],
        "link": [("top/link", str(tmp_path)), ("top/link/escaped", b"x")],
    }[how]
    archive = write_archive(tmp_path / "a.tar.gz", ("top/file", b"x"), *members)
    try:
        unpack(archive, tmp_path / "deep" / "target")
    except InputError as refusal:
        assert "a.tar.gz" in str(refusal)
    assert not (tmp_path / "escaped").exists() and not (tmp_path / "deep" / "escaped").exists()


def test_an_archive_past_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="limit"):
        unpack(write_archive(tmp_path / "a.tar.gz", ("top/zeros", bytes(10_000))), tmp_path / "target", max_bytes=9_999)
    assert not (tmp_path / "target").exists()
