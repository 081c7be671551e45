"""From the bytes of a text file to its text, with accents intact."""

import codecs
import re
import unicodedata

from charset_normalizer import from_bytes

from facloc.case.reading.east_asian import likeliest_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")  # commonest first, to settle ties
_CASED = {"cp1251": "а-яА-ЯёЁіїєґІЇЄҐўЎјљњћђЈЉЊЋЂ", "cp1253": "Ά-ώ"}
_OTHER_SCRIPTS = _CASED | {
    "cp1255": "א-ת",
    "cp1256": "\u0600-\u06ff",
    "cp874": "\u0e01-\u0e5b",
}
# The letters beyond a to z of Spanish and Catalan, Portuguese, French, Italian, German, the Nordic
# languages, Polish, Czech and Slovak, Hungarian, Romanian, Croatian, Turkish and the Baltic languages.
_ALPHABETS = (
    "áéíóúüñàèòïç", "áàâãçéêíóôõú", "àâæçéèêëîïôœùûüÿ", "àèéìòù", "äöüß", "åäöæøé", "ąćęłńóśźż",
    "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıi̇öşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž",
)  # fmt: skip
PLAINLY_EAST_ASIAN, LIKELY_EAST_ASIAN = 1.4, 0.3  # the mean merit of the characters
_USUAL_SIGNS = set("°º´’‘“”–—€£¥\u00a0·…«»²³ª")


def unicode_text(content: bytes) -> str | None:
    """The text if it is UTF-8, UTF-16 or UTF-32, marked as such or not."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and content[:400].count(0) > len(content[:400]) // 4:
        encoding = "utf-16-le" if content[1:400:2].count(0) > content[0:400:2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return _mostly_utf8(content) if encoding == "utf-8-sig" else None


def _mostly_utf8(content: bytes) -> str | None:
    """UTF-8 into which another editor has put a few Windows-1252 letters."""
    text, stray = content.decode("utf-8-sig", errors="surrogateescape"), re.compile("[\udc80-\udcff]")
    if len(re.findall("[\u00a0-\u024f]", text)) <= 2 * len(stray.findall(text)):
        return None
    return stray.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252", errors="replace"), text)


def code_page(content: bytes) -> str:
    """The old code page under which the text reads best.

    charset-normalizer tells other alphabets apart, but a list of place names gives it too little to go on
    among the Latin pages. There, the best page is the one whose accents fit a single language.
    """
    east_asian, merit = likeliest_page(content)
    if merit >= PLAINLY_EAST_ASIAN:
        return east_asian
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", content[:400_000])[:3000]
    sample = b" ".join(words)
    foreign = sum(byte > 127 for byte in sample) > 0.6 * len(sample) and re.search(rb"[\x80-\xff]{4}", sample)
    pages = [page for page in _OTHER_SCRIPTS if foreign and _could_be(content, page)]
    cased = [page for page in pages if page in _CASED]
    if merit >= LIKELY_EAST_ASIAN and not cased:
        return east_asian
    if pages:
        best = from_bytes(sample, cp_isolation=cased or pages, threshold=0.6).best()
        return best.encoding if best else pages[0]
    return min(_LATIN, key=lambda page: _oddness(sample.decode(page, errors="replace")))


def _could_be(content: bytes, page: str) -> bool:
    """Whether it reads as words in the everyday letters of that page's script."""
    try:
        words = re.findall(r"[^\0-\x7f\xa0°€–—№«»]+", content.decode(page))
    except UnicodeError:
        return False
    cased = page not in _CASED or all(word.islower() or word.isupper() or word.istitle() for word in words)
    return cased and all(re.fullmatch(f"[{_OTHER_SCRIPTS[page]}]+", word) for word in words)


def _oddness(text: str) -> int:
    accented = [letter for letter in text if not letter.isascii() and letter not in _USUAL_SIGNS]
    foreign = min(sum(letter.lower() not in alphabet for letter in accented) for alphabet in _ALPHABETS)
    no_letters = sum(unicodedata.category(letter) not in ("Lu", "Ll") for letter in accented)
    misplaced = sum(
        (before.islower() and letter.isupper()) or (letter in _USUAL_SIGNS - set("’´·\u00a0–—°º€") and after.islower())
        for before, letter, after in zip(f" {text}", text, f"{text[1:]} ", strict=False)
    )
    return foreign + 3 * (no_letters + misplaced)
