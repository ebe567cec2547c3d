"""The class of each character, worked out from the Unicode database when it is first met."""

from unicodedata import category

cdef dict LISTED = {
    character: kind
    for kind, characters in [
        (NEWLINE, "\n"),
        (BLANK, "\u200b፡"),  # the zero-width space and the Ethiopic wordspace
        (MARK, "՚՛՜՞՟׳་༌"),  # Armenian marks inside a word, the geresh, Tibetan syllable marks
        (APOSTROPHE, "'’‘ʼ"),
        (HYPHEN, "-‐‑"),
        (STOP, ".!?…‼⁇⁈⁉؟۔։။។៕།༎\u037e"),
        (WIDE_STOP, "。！？｡।॥።፧"),
        (QUOTE, '"'),
        (OPENER, "¿¡"),
        (PAUSE, ",;:،؛՝፣፤፥፦、，；："),
    ]
    for character in characters
}
cdef dict BY_CATEGORY = {
    "Ll": LOWER, "Lu": UPPER, "Lt": UPPER, "Lo": CASELESS, "Lm": CASELESS, "Nl": CASELESS, "Co": CASELESS,
    "Nd": DIGIT, "No": DIGIT, "Mn": MARK, "Mc": MARK, "Me": MARK, "Cf": MARK,
    "Ps": OPENER, "Pe": CLOSER, "Pi": QUOTE, "Pf": QUOTE,
}


cdef uint8_t classify(uint32_t code) noexcept nogil:
    with gil:
        character = chr(code)
        if character in LISTED:
            KINDS[code] = LISTED[character]
        elif character.isspace():
            KINDS[code] = BLANK
        elif 0x1F3FB <= code <= 0x1F3FF:  # skin tones
            KINDS[code] = MARK
        elif 0x1F1E6 <= code <= 0x1F1FF:
            KINDS[code] = FLAG_HALF
        elif 0x10D0 <= code <= 0x10FF:  # Georgian letters are filed as small, but no sentence has a capital
            KINDS[code] = CASELESS
        else:
            KINDS[code] = BY_CATEGORY.get(category(character), OTHER)
    return KINDS[code]


cdef uint32_t ascii_code
for ascii_code in range(128):
    classify(ascii_code)
