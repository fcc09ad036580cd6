"""The marks that change a kana, and how to spell kana for an input method."""

KANJI = "\u4e00-\u9fff々"
TO_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゔ") + 1)}
TO_HIRAGANA = {katakana: hiragana for hiragana, katakana in TO_KATAKANA.items()}


def _both_ways(plain: str, marked: str) -> dict[str, str]:
    return dict(zip(plain + marked, marked + plain, strict=True))


MARKS = {
    "dakuten": _both_ways(
        "うかきくけこさしすせそたちつてとはひふへほ", "ゔがぎぐげござじずぜぞだぢづでどばびぶべぼ"
    )
    | dict(zip("ぱぴぷぺぽっ", "ばびぶべぼづ", strict=True)),
    "handakuten": _both_ways("はひふへほ", "ぱぴぷぺぽ") | dict(zip("ばびぶべぼ", "ぱぴぷぺぽ", strict=True)),
    "small": _both_ways("あいうえおつやゆよわ", "ぁぃぅぇぉっゃゅょゎ") | {"づ": "っ"},
}
"""What each mark makes of the last kana. The same mark again takes it off."""

_COLUMNS = {
    "": "あいうえお", "k": "かきくけこ", "s": "さしすせそ", "t": "たちつてと", "n": "なにぬねの",
    "h": "はひふへほ", "m": "まみむめも", "r": "らりるれろ", "g": "がぎぐげご", "z": "ざじずぜぞ",
    "d": "だぢづでど", "b": "ばびぶべぼ", "p": "ぱぴぷぺぽ", "x": "ぁぃぅぇぉ",
}  # fmt: skip
_OTHERS = {
    "や": "ya", "ゆ": "yu", "よ": "yo", "ゃ": "xya", "ゅ": "xyu", "ょ": "xyo", "わ": "wa", "ゎ": "xwa",
    "を": "wo", "ん": "nn", "っ": "xtu", "ゔ": "vu", "ー": "-", "、": ",", "。": ".", "？": "?", "！": "!",
    "「": "[", "」": "]",
}  # fmt: skip
_ROMAJI = str.maketrans(
    {
        kana: start + vowel
        for start, column in _COLUMNS.items()
        for kana, vowel in zip(column, "aiueo", strict=True)
    }
    | _OTHERS
)


def romaji(text: str) -> str:
    """Each kana is spelt whole and alone, so that one Backspace in the input method takes back one kana."""
    return text.translate(_ROMAJI)
