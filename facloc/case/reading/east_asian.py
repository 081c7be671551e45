"""Telling the East Asian code pages from each other, and from pages of one byte a letter.

The same bytes are often valid in several of them. Each standard puts its everyday characters in one range, though, and
a list of places keeps coming back to a few of those. Under a wrong page the text is rare characters, or lone ones
in the middle of Latin words.
"""

import re
from statistics import fmean
from typing import NamedTuple


class Page(NamedTuple):
    """A code page, and what is usual in it."""

    name: str
    everyday: tuple[bytes, bytes]  # the first and the last code of its everyday characters
    frequent: str  # in the names of places and in headings


_JAPANESE = (
    "市区町村県都府道郡丁目番地名前住所店舗顧客需要量数人口緯度経売上倉庫工場支社営業株式会本日東西南北中央大小山川田島"
    "崎岡浜井野原松宮城京阪神戸横古屋札幌仙台福広新潟千葉埼玉奈良長静愛知熊鹿児沖縄金沢高青森秋岩手備考"
)
_SIMPLIFIED = (
    "市区县省镇村州城名称地址客户需求量数人口纬度经销售仓库门店公司有限备注东西南北中大山江河湖海京上广深圳天津重庆成都"
    "武汉杭苏安阳长沙春沈哈尔滨济青岛郑福厦昆明合肥宁波连太原石家庄兰贵新路街号华"
)
_TRADITIONAL = (
    "市區縣省鎮鄉村里城名稱地址客戶需求量數人口緯度經銷售倉庫門店公司有限備註東西南北中大山江河湖海台臺新高雄桃園竹基隆"
    "嘉義彰化屏宜蘭花蓮苗栗雲林投澎金香港九龍澳灣沙田路街號華"
)
_KOREAN = (
    "시군구도읍면동리로길명이름주소고객수요량인위경매출창점지역사비특별광서울부산대전천남북충청강원제세종성안양용포항진해"
    "김평택화영"
)
PAGES = (
    Page("cp932", (b"\x88\x9f", b"\x98\x72"), _JAPANESE),
    Page("cp949", (b"\xb0\xa1", b"\xc8\xfe"), _KOREAN),  # nearly any Korean is valid Chinese too, so it comes first
    Page("gbk", (b"\xb0\xa1", b"\xd7\xf9"), _SIMPLIFIED),
    Page("cp950", (b"\xa4\x40", b"\xc6\x7e"), _TRADITIONAL),
    Page("euc_jp", (b"\xb0\xa1", b"\xcf\xd3"), _JAPANESE),
)
FREQUENT, EVERYDAY, NARROW_KANA, SIGN, RARE = 2.0, 1.0, 0.5, 0.0, -1.0  # the merit of one character
MOST_WORDS = 3000
_WORD = re.compile(r"([A-Za-z]?)([^\0-\x7f]+)(?=([A-Za-z]?))")
_SIGN = re.compile("[\u00a0-\u00bf\u2010-\u26ff\u3000-\u303f\u30fb\u3200-\u33ff\uff01-\uff5e\uffe0-\uffe6]")
_KANA = re.compile("[\u3041-\u30ff]")
_NARROW_KANA = re.compile("[\uff66-\uff9f]{3,}")
_SECOND_BYTES_FROM = {"gbk": 0xA1, "cp949": 0xA1}  # below that are the later additions to these pages


def likeliest_page(content: bytes) -> tuple[str, float]:
    """The East Asian page under which the text reads best, and the mean merit of its characters there."""
    return max(((page.name, _merit(content, page)) for page in PAGES), key=lambda found: found[1])


def _merit(content: bytes, page: Page) -> float:
    try:
        text = content.decode(page.name)
    except UnicodeError:
        return RARE
    merits = []
    for before, word, after in list(dict.fromkeys(_WORD.findall(text)))[:MOST_WORDS]:
        if _NARROW_KANA.fullmatch(word):
            merits += [NARROW_KANA] * len(word)
        elif len(word) > 1:
            merits += [_character_merit(character, page) for character in word]
        elif before or after:
            merits.append(RARE)
        else:
            merits.append(EVERYDAY if word in page.frequent else SIGN)
    return fmean(merits) if merits else RARE


def _character_merit(character: str, page: Page) -> float:
    if character in page.frequent:
        return FREQUENT
    if _KANA.match(character):
        return FREQUENT if page.frequent is _JAPANESE else RARE
    if _SIGN.match(character):
        return SIGN
    code = character.encode(page.name, errors="replace")
    first, last = page.everyday
    is_everyday = len(code) == 2 and first <= code <= last and code[1] >= _SECOND_BYTES_FROM.get(page.name, 0)
    return EVERYDAY if is_everyday else RARE
