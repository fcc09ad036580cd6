import locale
import os

import pytest

from emgd import EmgdError, read_text
from emgd.system.text import open_text

WESTERN = (
    "Müller|Bär|Größe|Ärger|Übung|Straße|µV|20 °C|José|café|élève|Françoise|ação|señor|Søren|Åsa|pää|it’s|"
    "“Hallo”|„Hallo“|5 €|left – right|cœur|Émilie|école|Hände|±5|à droite|Jürgen Köhler|¿qué?|wait…|Šárka"
)
JAPANESE = (
    "咬筋|僧帽筋|前脛骨筋|尺側手根屈筋|左|右|腕|顎|頬|肩|山田|田中|佐藤|鈴木|髙橋|齋藤|渡邊|あ|はい|クリック|"
    "ｸﾘｯｸ|右腕EMG|EMG信号|筋電|時間|手|足|首|口|目|指|額"
)


def both_ways(tmp_path, data):
    path = tmp_path / "file.txt"
    path.write_bytes(data)
    with open_text(path) as stream:
        assert stream.read() == read_text(path)
    return read_text(path)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_reads_alike(tmp_path, encoding, mark, newline):
    text = 'name = "Müller 咬筋 一 💪"\nrate = 1000\n'
    assert both_ways(tmp_path, (mark + text.replace("\n", newline)).encode(encoding)) == text


@pytest.mark.parametrize(
    ("encoding", "words"), [("cp1252", WESTERN), ("cp932", JAPANESE)], ids=["western", "japanese"]
)
def test_code_pages_are_told_apart(tmp_path, encoding, words):
    texts = [
        form.format(word) for word in words.split("|") for form in ('name = "{}"\n', "time,{}\n", "# {}")
    ]
    assert [text for text in texts if both_ways(tmp_path, text.encode(encoding)) != text] == []


@pytest.mark.parametrize(
    ("system", "encoding", "words"),
    [
        ("cp936", "gbk", "左|右|右手|前臂|肌|张三|王喆|你好，请帮我打开窗户"),
        ("cp949", "cp949", "팔|손|김|왼팔|시간|근육|물을 주세요"),
        ("cp950", "cp950", "右手|王小明|肌"),
        ("cp1251", "cp1251", "Я|да|Мария Иванова"),
        ("cp932", "cp932", JAPANESE),
        *(
            (system, "cp932", "咬筋|僧帽筋|左|山田|クリック|右腕EMG")
            for system in ("cp936", "cp949", "cp1252")
        ),
        *((system, "cp1252", "Müller|µV|20 °C|élève") for system in ("cp936", "cp949", "cp932")),
        ("cp936", "utf-8", "右手|Müller"),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_the_systems_code_page_wins_where_it_fits_as_well(tmp_path, monkeypatch, system, encoding, words):
    monkeypatch.setattr(locale, "getencoding", lambda: system)
    texts = [f'name = "{word}"\n' for word in words.split("|")]
    assert [both_ways(tmp_path, text.encode(encoding)) for text in texts] == texts


def test_an_empty_file_is_empty_text(tmp_path):
    assert both_ways(tmp_path, b"") == ""


def test_a_stream_is_not_upset_by_a_character_across_the_end_of_its_sample(tmp_path):
    text = "筋" * 100_000
    assert both_ways(tmp_path, text.encode()) == text


@pytest.mark.parametrize("reader", [read_text, open_text])
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "a folder"),
        (lambda path: os.mkfifo(path), "a pipe"),
        (lambda path: path.symlink_to(path), "cannot read"),
        (lambda path: path.write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1"), "not text"),
        (lambda path: path.write_bytes(bytes(range(256)) * 4), "not text"),
        (lambda path: path.write_bytes(bytes(64)), "not text"),
    ],
)
def test_what_is_not_a_text_file_gets_one_line(tmp_path, reader, make, cause):
    make(path := tmp_path / "thing")
    with pytest.raises(EmgdError, match=f"^{path}: [^\n]*{cause}[^\n]*$"):
        reader(path)


def test_the_limit_is_in_bytes(tmp_path):
    (path := tmp_path / "file").write_text("x" * 10)
    assert read_text(path, limit=10) == "x" * 10
    with pytest.raises(EmgdError, match="limit of 9 bytes"):
        read_text(path, limit=9)


@pytest.mark.parametrize(
    "name",
    ["Мария Иванова".encode("cp1251"), "Zoë".encode() + b" \xe9"],
    ids=["cyrillic", "stray byte"],
)
def test_another_code_page_is_refused_rather_than_misread(tmp_path, name):
    (tmp_path / "p.toml").write_bytes(b'version = 1\nname = "' + name + b'"\n')
    with pytest.raises(EmgdError, match=r"line 2: .* save it as UTF-8"):
        read_text(tmp_path / "p.toml")


@pytest.mark.parametrize("reader", [read_text, open_text])
@pytest.mark.parametrize("zero", [12, 13, 20])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_stray_zero_does_not_make_wide_text(tmp_path, reader, zero, encoding):
    data = 'version = 1\nname = "Zoë Smith"\nrate = 1000\n'.encode(encoding)
    data = data[:zero] + b"\0" + data[zero:]
    (tmp_path / "p.toml").write_bytes(data + b"\n" * (len(data) % 2))
    with pytest.raises(EmgdError, match=r"line 2: .* save it as UTF-8"):
        reader(tmp_path / "p.toml")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *(("gbk", text) for text in ("你好，请帮我打开窗户", "王小明", "肌电信号", "咬肌")),
        *(("cp949", text) for text in ("안녕하세요", "김민수", "근전도 신호", "물을 주세요")),
        ("euc_jp", "ありがとう"),
    ],
)
def test_chinese_and_korean_code_pages_are_refused(tmp_path, encoding, text):
    (tmp_path / "p.toml").write_bytes(f'version = 1\nname = "{text}"\n'.encode(encoding))
    with pytest.raises(EmgdError, match=r"save it as UTF-8"):
        read_text(tmp_path / "p.toml")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *(("cp932", text) for text in ("ﾔﾏﾀﾞ ﾀﾛｳ", "ﾁｬﾝﾈﾙ1,ﾃﾞｰﾀ", "ｺﾝﾋﾟｭｰﾀｰ", "ｿﾌﾄｳｪｱ", "ｷｮｳｺ", "ﾌｧｲﾙ")),
        ("cp1252", "informação e opções"),
        ("utf-16-le", "今日は天気が良い。\n散歩に行きました。\n"),
        ("utf-16-be", "時間,咬筋,僧帽筋\n0,1,2\n"),
    ],
)
def test_text_that_only_looks_like_those_is_read(tmp_path, encoding, text):
    assert both_ways(tmp_path, text.encode(encoding)) == text
