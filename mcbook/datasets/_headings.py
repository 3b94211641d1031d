"""Find the headings among the titles, the units and the first readings."""

import re

from mcbook.datasets._text import Text, is_number, is_word

_SLIP = re.compile(r"[-+<>~]?([\d.,]+|(\w|\(\d*)[.,]\d)[^\s/]*")  # 1.2x, O.5, (2.5)
_PROSE = re.compile(r"\w, \w|:|[a-z] \d")  # as a title has
_NEAR_YEAR = re.compile(r"(1[6-9]|2[0-3])\d\d\b")
_NAME = re.compile(r"[txy]|(?i:time|zeit|temps|load|force)")  # the usual headings
_UNIT = re.compile(
    r"-?|[(\[].*[)\]]|\S*[°%‰µμΩ²³]\S*|(([CFh1]|[GMkhdcmunp]?([smgNVAWJKlL]|Pa|Hz|Wh|Nm"
    r"|mol|bar|rad|Hg|gf|eV)|(?i:sec|min|hr|day|deg.?|in|ft|lbf?|kip|[kp]si|rpm|pp[mb]|dB"
    r"|mph|knot|atm|ohm|count|second|metre|meter|volt|degree)s?)\^?-?\d?([/*·. ]|$))+"
)


def find(text: Text) -> tuple[list[str], int]:
    """The headings, if there are any, and the line of the first readings."""
    wordy, data, headed = list[int](), list[int](), False
    for i in filter(text.is_filled, range(len(text.ends))[:5000]):
        mine = text.at(i, text.numeric)
        named = any(is_word(cell) and not _SLIP.fullmatch(cell) for cell in mine)
        if not any(map(is_number, mine)):  # "10m" may be a heading, and "A,NA" a gap
            slip = len(mine) == 1 and re.match(r"\W?\d*[.,]\d|NA$|NaN$", mine[0])
            heads = named or (not (headed or slip) and any(map(is_word, text.cells(i))))
        elif headed and not _PROSE.search(text[wordy[-1]]):
            heads = named and all(map(_UNIT.fullmatch, mine))
        else:  # "depth,0.5,1" is headings, but "x.25,1" and "ERR,0.31416" are slips
            corner = re.match(r" ?(?!\S*[.,]\d|.*[.,]\d{4})\W?[^\W\d]", " ".join(mine))
            heads = bool(corner and named and not headed) or _are_names(text, i)
        heads &= _spans(text, i) or not (headed and data or any(map(is_number, mine)))
        wordy, data = ([*wordy, i], []) if heads else (wordy, [*data, i])
        headed = _spans(text, i) and any(mine) if heads else headed
        if data and (all(map(is_number, mine)) or (headed and len(data) > 3)):
            break
    if not data:
        raise ValueError("it has no row of plain numbers near the top.")
    top, first = (wordy or data)[0], data[0]
    if i := max((i for i in text.comments if i < top), default=0):  # may be headings
        text[i] = line = re.sub(r"^[#% \t]+(?![,;|])", "", text.comments[i])
        size = len(text.cells(i) if text.width > 1 or '"' in line else line.split())
        if size == len(text.cells(top)) and re.match(r"\W*[^\W\d]", line):
            wordy.insert(0, i)
    has_units = len(wordy) > 1 and _are_units(text, wordy[-2], wordy[-1])
    i = wordy[-2 if has_units else -1] if wordy else 0
    names = [cell.strip("'").replace("\r", "\n") for cell in text.cells(i)]
    names = [str(float(s)) if re.fullmatch(r"-?\d{17}e-?\d+", s) else s for s in names]
    if i and len(names) == text.width - 1 and text.cells(first)[-1]:
        # R gives no heading to the names of the rows, which it quotes or numbers.
        counted = all(text.at(k, [0]) == [str(k - i)] for k in text.sample if k > i)
        if text[i][0] == text[first][0] == '"' or (counted and text.width > 2):
            return ["", *names], first
    return names if i and _spans(text, i) else [], first


def _spans(text: Text, i: int) -> bool:
    """Whether a line of words is as wide as the table, unlike most titles."""
    filled = sum(map(bool, cells := text.cells(i)))
    return filled <= text.width and (filled >= len(text.numeric[:2]) or not cells[0])


def _are_units(text: Text, upper: int, lower: int) -> bool:
    """Whether two lines are headings and units, rather than a title and headings."""
    names, units = text.at(upper, text.numeric), text.at(lower, text.numeric)
    if len(text.cells(upper)) != len(text.cells(lower)) or not all(names[1:] or names):
        return False
    known = [unit for unit in units if _UNIT.fullmatch(unit)]
    if any(map(_NAME.fullmatch, names)) and ":" not in text[upper]:
        return any(known) or len(set(units)) > 1
    if _PROSE.search(text[upper]) or lower > upper + 1 or is_number(names[-1]):
        symbols = {unit for unit in units if re.fullmatch("[A-Z]", unit)}
        return known == units and text.width > 1 and len(symbols) < len(units)
    likely = known == units or any(u[1:] for u in known) or len(set(units)) > 2
    return likely and not any(map(_NAME.fullmatch, units))


def _are_names(text: Text, i: int) -> bool:
    """Whether a first line such as "site,2019,2020" is unlike those under it."""
    numeric = [j for j in text.numeric if is_number(text.at(i, [j])[0])]
    mine, below = text.at(i, numeric), [k for k in text.sample if k > i]
    rest = [cell for k in below for cell in text.at(k, numeric)]
    if len(cells := text.cells(i)) < text.width or not below:
        return False
    for mark in '"%':  # is it alone in quoting its numbers, or in being percentages?
        marked = all(cell.strip("%") + mark in text[i] for cell in mine)
        if marked and rest[-1].strip("%") + mark not in text[below[-1]]:
            return True
    values = [float(c) for c in mine if re.fullmatch(r"-?\d+([.e]-?\d+)?", c)]
    whole = all(cell.lstrip("-").isdecimal() for cell in mine)
    years = whole and all(1800 <= value <= 2100 for value in values)
    if len(set(values)) < len(mine) or not (years or values == sorted(values)):
        return False
    labels = ["".join(text.at(k, range(numeric[0]))) for k in (i, *below)]
    corner, *forms = ((s > "@", s.istitle(), s.isupper(), not s) for s in labels)
    odd, several = len(set(forms)) == 1 and corner != forms[0], len(mine) > 1
    indexed, dated = not cells[0] and values[0] == 0, labels[0] and labels[1] < "A"
    clues = odd + bool(odd and (indexed or dated or (years and several)))
    clues += whole and not any(cell.lstrip("-").isdecimal() for cell in rest)
    clues += 2 * (years and not any(map(_NEAR_YEAR.match, rest)))
    if clues > 1 and len(cells) > 1 and (several or years or indexed):
        return True
    if (clues or years and numeric[0]) and len(cells) > 2 or clues > 2:
        text.doubts.append(f"line {i} is read as data. If headings, add a letter.")
    return False
