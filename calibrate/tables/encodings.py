"""Recognises the East Asian encodings of a data file that is not UTF-8, and headers that a wrong one has garbled."""

import re
from collections.abc import Collection, Sequence

from ..common.errors import Notice
from .columns import Column
from .files import decode
from .headers import key

_SAMPLE_BYTES = 100_000
_SIGNS = "％﹪‰（）［］【】〔〕／，：σετμ℃㎜㎝㎡㎠㎏㎪ｋＮｍＰａ"
_JAPANESE = "ひずみ歪荷重応力変位時間経過試験引張伸び断せん垂直圧軸幅度率日分秒供体番号"
# Most bytes are valid in several of these, so each is known by the characters that a laboratory's headers use.
_ENCODINGS = {
    "gb18030": ("GBK", "应变力荷载位移时间试验样拉伸长剪切法向正压轴围强度率宽编号天分钟秒小"),
    "cp932": ("Shift-JIS", _JAPANESE),
    "cp950": ("Big5", "應變力荷載重位移時間試驗樣拉伸長剪切法向正壓軸圍強度率寬編號天分鐘秒小張"),
    "cp949": ("EUC-KR", "변형률율하중응력위시간험료인장전단수직압축강도폭번호일분초신"),
    "euc_jp": ("EUC-JP", _JAPANESE),
}
_ISO_2022_JP = b"\x1b$B"
# What Western text does not have: a byte with no letter, three accents or signs in a row, or a rare sign in a word.
_GARBLED = re.compile(r"\ufffd|[^\x00-\x7f\s]{3}|[¡¢£¤¥¦¨¬¯¶¸¿†‡ˆ‹›ƒ‚˜][^\s\d),;]|[^\s\d(][¡¢£¤¥¦¨¬¯¶¸¿]")


def decode_table(content: bytes, encoding: str | None, wanted: Collection[str] = ()) -> tuple[str, str | None]:
    """Return a data file's text, and a note if its encoding had to be assumed."""
    text, note = decode(content, encoding)
    if encoding is None and _ISO_2022_JP in content[:_SAMPLE_BYTES] and content.isascii():
        return decode(content, "iso2022_jp_ext")[0], "not UTF-8, so read as ISO-2022-JP"
    sample = text[:_SAMPLE_BYTES]
    if note is None or not _GARBLED.search(sample):
        return text, note
    # A study that was saved in the same encoding names the columns in the same garbled letters.
    if any(_GARBLED.search(name) and key(name) in key(sample) for name in wanted):
        return text, note
    likeliest = _likeliest(content)
    if likeliest is None:
        return text, note
    return decode(content, likeliest)[0], f"not UTF-8, so read as {_ENCODINGS[likeliest][0]}"


def garbled_headers(columns: Sequence[Column]) -> list[Notice]:
    """Return a warning if Windows-1252 has garbled any header, and otherwise an empty list."""
    garbled = [column for column in columns if _GARBLED.search(column.label)]
    if not garbled:
        return []
    message = (
        f"the header of column {garbled[0].index + 1}, {garbled[0].label[:40]!r}, is garbled when read as "
        "Windows-1252, so a unit or a per cent sign in it may be lost. Set read.encoding, such as "
        '"gbk", "shift_jis", "big5", "euc_kr" or "cp1251", or save the file as UTF-8.'
    )
    return [Notice("unit_assumed", message)]


def _likeliest(content: bytes) -> str | None:
    """Return the encoding that gives the most familiar characters, or None if the evidence is weak or divided."""
    found: dict[str, set[str]] = {}
    for encoding, (_, letters) in _ENCODINGS.items():
        try:
            found[encoding] = set(content.decode(encoding)[:_SAMPLE_BYTES]) & set(letters + _SIGNS)
        except UnicodeDecodeError:
            continue
    best = max(found, key=lambda encoding: len(found[encoding]), default=None)
    if best is None or (len(found[best]) < 2 and "％" not in found[best]):
        return None
    # Encodings that give the same signs give the same units.
    rivals = [each for each in found.values() if len(each) == len(found[best]) and each != found[best]]
    return None if rivals else best
