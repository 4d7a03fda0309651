#!/usr/bin/env python3
"""Derives the diagnosis's table of letter pairs from the Unicode CLDR.

    tools/letter_pairs.py /usr/share/unicode/cldr/common/main > src/language/table.rs

Only the names in `main/` are read: of countries, languages, currencies, units, months and the like.
"""

import math
import re
import string
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from xml.etree import ElementTree

NOTICE = Path(__file__).with_name("LICENSE-UNICODE")
NAMES = {
    *("language", "script", "territory", "type", "key", "characterLabel", "displayName", "unitPattern"),
    *("month", "day", "quarter", "dayPeriod", "era", "relative", "relativeTimePattern", "styleName", "axisName"),
}
# Stands for both ends of a word.
EDGE = " "
# A letter's own pairs count for half once it has been seen this often. CLDR's words are few, and no shop's.
TRUST = 40
# This share of all letters is spread evenly over the alphabet, as foreign names lack a language's own letters.
EVEN_SHARE = 0.06
# The same for each letter of Hangul.
LEAST_JAMO_SHARE = 0.025
# The most half bits that one character of the table can hold.
MAX_HALF_BITS = ord("[") - ord("0")


def as_written(word: str) -> str:
    return word


def visual(word: str) -> str:
    """A display writes from left to right, so hosts turn Hebrew and Arabic round."""
    return word[::-1]


def with_cedillas(word: str) -> str:
    return word.translate(str.maketrans("șț", "şţ"))


def with_arabic_yeh(word: str) -> str:
    return word.replace("ی", "ي")


def with_loose_tones(word: str) -> str:
    """Windows-1258 has Vietnamese tones as characters of their own, but for the letters that Latin-1 has too."""

    def split(letter: str) -> str:
        parts = unicodedata.normalize("NFD", letter)
        tones = "".join(part for part in parts if part in "\u0300\u0301\u0303\u0309\u0323")
        return unicodedata.normalize("NFC", parts.replace(tones, "")) + tones

    return "".join(letter if letter.encode("cp1258", "ignore") else split(letter) for letter in word)


HALF_WIDTH = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF66, 0xFFA0)}


def in_half_width(word: str) -> str:
    return "".join(HALF_WIDTH.get(part, EDGE) for part in unicodedata.normalize("NFD", word))


@dataclass(frozen=True)
class Language:
    locale: str
    # Variants of `CodePage`, the most usual first.
    pages: str
    # Bits of surprise at meeting it on a till. These are estimates, and only settle close calls.
    rarity: int
    spell: Callable[[str], str] = as_written
    # For a script with thousands of characters: a codec, and the codes of those that its standard calls common.
    common: tuple[str, int, int] | None = None


WESTERN = "Windows1252 Cp437 Cp850 Cp858 Iso8859_15"
NORDIC = "Windows1252 Cp850 Cp865 Cp858 Iso8859_15"
CENTRAL = "Windows1250 Cp852 Iso8859_2"
BALTIC = "Windows1257 Cp775"
LANGUAGES = [
    *(Language(locale, WESTERN, 0) for locale in ("fr", "de", "es")),
    *(Language(locale, WESTERN, 1) for locale in ("it", "nl", "sv", "fi")),
    *(Language(locale, WESTERN, 3) for locale in ("ca", "ga")),
    Language("pt", "Windows1252 Cp850 Cp860 Cp858 Iso8859_15", 0),
    *(Language(locale, NORDIC, 1) for locale in ("da", "no")),
    Language("is", "Windows1252 Cp850 Cp861", 3),
    Language("sq", "Windows1252 Windows1250 Cp852", 4),
    Language("mt", "", 4),
    *(Language(locale, CENTRAL, 1) for locale in ("pl", "cs", "hu")),
    *(Language(locale, CENTRAL, 2) for locale in ("sk", "hr", "sl", "sr_Latn")),
    Language("ro", CENTRAL, 2, with_cedillas),
    Language("tr", "Windows1254 Cp857", 1),
    *(Language(locale, BALTIC, 2) for locale in ("lt", "lv")),
    Language("et", BALTIC + " Windows1252 Iso8859_15", 3),
    Language("vi", "Windows1258", 3, with_loose_tones),
    Language("vi", "Tcvn3", 3),
    Language("ru", "Windows1251 Cp866 Koi8R", 0),
    Language("uk", "Windows1251 Cp866 Cp1125", 1),
    *(Language(locale, "Windows1251 Cp866", 2) for locale in ("bg", "be")),
    *(Language(locale, "Windows1251 Cp855", 3) for locale in ("sr", "mk")),
    Language("kk", "Kz1048", 3),
    Language("el", "Windows1253 Cp737 Iso8859_7 Cp869", 2),
    *(Language("he", "Windows1255 Cp862", 2, spell) for spell in (as_written, visual)),
    Language("ar", "Windows1256 Cp720", 2),
    Language("ar", "Cp864 Windows1256 Cp720", 3, visual),
    Language("fa", "Windows1256", 3, with_arabic_yeh),
    Language("th", "Cp874", 2),
    Language("ja", "Katakana ShiftJis", 2, in_half_width),
    Language("ja", "ShiftJis", 2, common=("shift_jis", 0x829F, 0x9872)),
    Language("zh", "Gbk", 1, common=("gb2312", 0xB0A1, 0xD7F9)),
    Language("zh_Hant", "Big5", 2, common=("big5", 0xA440, 0xC67E)),
    Language("ko", "EucKr", 2, common=("euc_kr", 0xB0A1, 0xC8FE)),
]
# Without their accents, these stand for the words of a till that sends only ASCII.
PLAIN = ["en", "en", "en", "de", "fr", "es", "it", "nl", "pl"]

# Other characters that count as a letter: Cyrillic pages that lack "і" use the Latin one.
STAND_INS: defaultdict[str, str] = defaultdict(str, {"σ": "ς", "і": "iI", "i": "İ", "ş": "șȘ", "ţ": "țȚ", "ي": "ی"})
for shaped in map(chr, [*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEFD)]):
    STAND_INS[unicodedata.normalize("NFKC", shaped)[0]] += shaped

Odds = dict[str, float]


@dataclass(frozen=True)
class Model:
    # The characters of each class. The first is the edge of a word.
    classes: list[str]
    # For each class, the odds of one character of each class after it. A single row serves for all.
    rows: list[list[float]]


def is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def base_of(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0]


def normalised(weights: Odds) -> Odds:
    total = sum(weights.values())
    return {key: weight / total for key, weight in weights.items()}


def read_locale(main: Path, locale: str, spell: Callable[[str], str]) -> tuple[list[str], Odds]:
    """Its alphabet, and its words with weights that keep a much repeated one from drowning the rest."""

    def fold(text: str) -> str:
        return spell(text.replace("İ", "i").lower().replace("ς", "σ"))

    root = ElementTree.parse(main / f"{locale}.xml").getroot()
    exemplars = next(element.text or "" for element in root.iter("exemplarCharacters") if not element.get("type"))
    exemplars = re.sub(r"\\u(\w{4})", lambda escape: chr(int(escape[1], 16)), exemplars)
    names = (fold(element.text or "") for element in root.iter() if element.tag in NAMES)
    words = Counter("".join(run) for name in names for is_word, run in groupby(name, is_letter) if is_word)
    return sorted(set(filter(is_letter, fold(exemplars)))), {word: math.sqrt(count) for word, count in words.items()}


def pair_odds(alphabet: list[str], words: Odds) -> dict[str, Odds]:
    """What follows each letter. A rare one borrows from its base letter, and that from the letters' own odds."""
    symbols = [EDGE, *alphabet]
    singles: Odds = dict.fromkeys(symbols, 0.0)
    pairs: defaultdict[tuple[str, str], float] = defaultdict(float)
    base_pairs: defaultdict[tuple[str, str], float] = defaultdict(float)
    for word, weight in words.items():
        if set(word) <= singles.keys():
            for first, second in pairwise(EDGE + word + EDGE):
                singles[second] += weight
                pairs[first, second] += weight
                base_pairs[base_of(first), base_of(second)] += weight
    alone = {it: (1 - EVEN_SHARE) * odds + EVEN_SHARE / len(symbols) for it, odds in normalised(singles).items()}
    family = {letter: sum(alone[other] for other in symbols if base_of(other) == base_of(letter)) for letter in symbols}

    def after(first: str) -> Odds:
        shared = {it: base_pairs[base_of(first), base_of(it)] * alone[it] / family[it] for it in symbols}
        by_base = normalised({it: shared[it] + TRUST * alone[it] for it in symbols})
        own = normalised({it: pairs[first, it] + TRUST * by_base[it] for it in symbols})
        return {it: 0.75 * own[it] + 0.17 * by_base[it] + 0.08 * alone[it] for it in symbols}

    return {first: after(first) for first in symbols}


def alphabetic(alphabet: list[str], words: Odds) -> Model:
    is_latin = "a" in alphabet
    letters = sorted({*alphabet, *string.ascii_lowercase}) if is_latin else alphabet
    odds = pair_odds(letters, words)
    capitals = {letter: letter.upper() for letter in letters if letter != "ı" and len(letter.upper()) == 1}
    classes = [EDGE, *("".join(dict.fromkeys(it + capitals.get(it, "") + STAND_INS[it])) for it in letters)]
    rows = [list(row.values()) for row in odds.values()]
    if is_latin:
        return Model(classes, rows)
    # Brands and units are in Latin letters everywhere, but seldom in one word with the country's own.
    latin = "".join(letter for letter in string.ascii_letters if letter not in "".join(classes))
    rows = [[*row, 2.0 ** (-9 if first == EDGE else -14)] for first, row in zip(odds, rows)]
    return Model([*classes, latin], [*rows, [0.25, *(odds[EDGE][letter] / 256 for letter in letters), 1 / 26]])


def characters_between(codec: str, first: int, last: int) -> Iterator[str]:
    decoded = (code.to_bytes(2, "big").decode(codec, "replace") for code in range(first, last + 1))
    return (character for character in decoded if len(character) == 1 and is_letter(character))


def ideographic(exemplars: list[str], words: Odds, common: list[str]) -> Model:
    """Too many characters for pairs, so they are put in classes by how frequent they are."""
    counts: Odds = dict.fromkeys(common, 0.0)
    for word, weight in words.items():
        for character in filter(counts.__contains__, word):
            counts[character] += weight
    # Hangul syllables are made of letters, whose odds tell of the syllables that CLDR never uses.
    total, daily = sum(counts.values()), set(exemplars)
    parts: defaultdict[str, float] = defaultdict(lambda: LEAST_JAMO_SHARE * total)
    for character, count in counts.items():
        for part in unicodedata.normalize("NFD", character):
            parts[part] += count

    def guess(character: str) -> float:
        match unicodedata.name(character).split()[0]:
            case "HANGUL":
                return math.prod(parts[part] / total for part in unicodedata.normalize("NFD", character))
            case "HIRAGANA" | "KATAKANA":
                return 60
            case _:
                return 2 if character in daily else 1

    seen, guessed = normalised(counts), normalised({character: guess(character) for character in counts})
    tiers: defaultdict[int, str] = defaultdict(str)
    for character in sorted(counts):
        tiers[round(-math.log2(0.7 * (0.25 * seen[character] + 0.75 * guessed[character])))] += character
    bits = sorted(tiers)
    classes = [EDGE, *(tiers[tier] for tier in bits), string.ascii_letters]
    return Model(classes, [[0.28, *(2.0**-tier for tier in bits), 2.0**-9]])


def encoded(row: list[float]) -> str:
    return "".join(chr(ord("0") + min(round(-2 * math.log2(odds)), MAX_HALF_BITS)) for odds in row)


def quoted(text: str) -> str:
    """Marks are escaped, as they would sit on the character before them."""
    return '"' + "".join(f"\\u{{{ord(it):X}}}" if unicodedata.category(it) == "Mn" else it for it in text) + '"'


def entry(main: Path, language: Language) -> Iterator[str]:
    alphabet, words = read_locale(main, language.locale, language.spell)
    if language.common:
        model = ideographic(alphabet, words, list(characters_between(*language.common)))
    else:
        model = alphabetic(alphabet, words)
    manner = "" if language.spell is as_written else ", " + language.spell.__name__.replace("_", " ")
    yield f"    // {language.locale}{manner}"
    yield f"    Language::new(&[{', '.join(language.pages.split())}], {language.rarity}.0,"
    yield f"        {quoted(EDGE.join(model.classes[1:]))}, &["
    yield from (f'        b"{encoded(row)}",' for row in model.rows)
    yield "    ]),"


def plain_rows(main: Path) -> Iterator[str]:
    words: defaultdict[str, float] = defaultdict(float)
    for locale in PLAIN:
        for word, weight in read_locale(main, locale, as_written)[1].items():
            words["".join(map(base_of, word))] += weight
    for row in pair_odds(list(string.ascii_lowercase), words).values():
        del row[EDGE]
        yield f'    b"{encoded(list(normalised(row).values()))}",'


def table(main: Path) -> Iterator[str]:
    yield "//! Letter pairs, derived from the Unicode CLDR by `tools/letter_pairs.py`. Change the script, not this file."
    yield ""
    yield from (f"// {line}".rstrip() for line in NOTICE.read_text(encoding="utf-8").splitlines())
    yield "\nuse super::Language;\nuse crate::charset::CodePage::*;\n"
    yield "/// The letters from a to z, at the start of a word and after each of them."
    yield "pub const PLAIN: [&[u8; 26]; 27] = ["
    yield from plain_rows(main)
    yield f"];\n\npub static LANGUAGES: [Language; {len(LANGUAGES)}] = ["
    for language in LANGUAGES:
        yield from entry(main, language)
    yield "];"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.stdout.buffer.write("".join(f"{line}\n" for line in table(Path(sys.argv[1]))).encode())
