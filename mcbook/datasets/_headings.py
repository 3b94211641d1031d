"""Find the headings among the titles, the units and the first readings."""

import re

from mcbook.datasets._text import Text, is_number, is_word

_SLIP = re.compile(r"[-+<>~]?([\d.,]+|(\w|\(\d*)[.,]\d)[^\s/]*")  # 1.2x, O.5, (2.5)
_PROSE = re.compile(r"\w, \w|:|[a-z] \d")  # as a title has
_CORNER = r"(?i)site|station|date|id|name|specimen|mix|sieve|country|city|region|gauge|"
_NAME = re.compile(r"[txy]|(?i:time|zeit|temps|load|force)")  # the usual headings
_UNIT = re.compile(
    r"-?|[(\[].*[)\]]|[\w/]*[°%‰µμΩ²³]\S*|(([CFh1]|[GMkhdcmunp]?([smgNVAWJKlL]|Pa|Hz|Wh"
    r"|Nm|mol|bar|rad|Hg|gf|eV)|(?i:sec|min|hr|day|yr|deg.?|degree|in|ft|lbf?|kip|[kp]si"
    r"|rpm|pp[mb]|dB|mph|knot|atm|ohm|count|second|met(re|er)|volt)s?)"
    r"\^?-?\d?([/*·. ]|$))+|(?i:(micro|milli|u)strain)"
)


def find(text: Text, wanted: list[str]) -> tuple[list[str], int]:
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
            asked = {*wanted}.difference(*map(text.cells, wordy))
            heads = bool(corner and named and not headed) or _are_names(text, i, asked)
        heads &= _spans(text, i) or not (headed and data or any(map(is_number, mine)))
        wordy, data = ([*wordy, i], []) if heads else (wordy, [*data, i])
        headed = _spans(text, i) and any(mine) if heads else headed
        if data and (all(map(is_number, mine)) or (headed and len(data) > 3)):
            break
    if not (data and text.numeric):
        raise ValueError("it has no column of plain numbers that starts near the top.")
    top, first, cells = (wordy or data)[0], data[0], text.cells(data[0])
    if i := max((i for i in text.comments if i < top), default=0):  # may be headings
        text[i] = line = re.sub(r"^[#% \t]+(?![,;|])", "", text.comments[i])
        size = len(text.cells(i) if text.width > 1 or '"' in line else line.split())
        if size == len(text.cells(top)) and re.match(r"\W*[^\W\d]", line):
            wordy.insert(0, i)
    has_units = len(wordy) > 1 and _are_units(text, wordy[-2], wordy[-1])
    i = wordy[-2 if has_units else -1] if wordy else 0
    names = [cell.strip("'").replace("\r", "\n") for cell in text.cells(i)]
    names = [str(float(s)) if re.fullmatch(r"-?\d{17}e-?\d+", s) else s for s in names]
    if wordy and not has_units and cells[1:] and not any(map(is_number, cells)):
        if wordy[1:] and not (text.cells(wordy[-2])[0] or names[0] or cells[-1]):
            return [] if names[-1] in names[:-1] else names, first + 1  # pandas' levels
        first += {*cells} == {"-"} and "-" not in text.columns[-1]  # dashes for units
    if i and len(names) == text.width - 1 and cells[-1]:  # R leaves its rows unheaded
        counted = all(text.at(k, [0]) == [str(k - i)] for k in text.sample if k > i)
        spaced = text.delimiter in " \t" and (text.numeric[0] or cells[0] == "0")
        quoted, wide = text[i][0] == text[first][0] == '"', text.width > 2
        if quoted or counted and wide or spaced and (wide or text[i][0] == " "):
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
    known = [unit for unit in units if _UNIT.fullmatch(unit)]  # but "m" may be a mass
    sure = any(re.match(r"(?!([^\Ws]?|\w\d|days?|min|count|bar)$)", u) for u in known)
    full, usual = known == units and text.width > 1, any(map(_NAME.fullmatch, units))
    if usual or upper in text.comments or text.delimiter == " " and known != units:
        return not usual and sure and 2 * len(known) >= len(units)
    if any(map(_NAME.fullmatch, names)) and ":" not in text[upper]:
        return any(known)
    if _PROSE.search(text[upper]) or lower > upper + 1 or is_number(names[-1]):
        return full and (sure or len({*filter(str.isupper, units)}) < len(units))
    return (sure or full) and names[1:2] != names[:1]


def _are_names(text: Text, i: int, asked: set[str]) -> bool:
    """Whether a first line such as "site,2019,2020" is unlike those under it."""
    top, *rows = map(text.cells, [i, *(k for k in text.sample if k > i)])
    if len(top) < text.width or not (rows := [r for r in rows if len(r) >= len(top)]):
        return False
    js = [j for j in text.numeric if is_number(top[j])]
    mine, rest = [top[j] for j in js], [r[j] for r in rows for j in js if r[j]]
    for mark in '"%':  # is it alone in quoting its numbers, or in being percentages?
        marked = all(cell.strip("%") + mark in text[i] for cell in text.at(i, js))
        if marked and "".join(rest[-1:]).strip("%") + mark not in text[text.sample[-1]]:
            return True
    counting = mine == [*map(str, range(len(mine)))]  # as pandas names columns and rows
    indexed = not top[0] and (counting or [r[0] for r in rows[:2]] == ["0", "1"])
    if (settled := bool(indexed or asked & {*mine})) or len({*mine}) < len(mine):
        return settled
    corner, *labels = ("".join(row[: text.numeric[0]]) for row in [top, *rows])
    forms = [(s > "@", s.istitle(), s.isupper(), not s) for s in [corner, *labels]]
    odd, whole = len({*forms[1:]}) == 1 < len({*forms}), "".join(mine).isdecimal()
    places = [len(re.sub(r"^[^.,]*", "", cell)[:4]) for cell in mine + rest]
    coarse = max(places[: len(js)]) < min(places[len(js) :] or [0])
    years = all(re.fullmatch(r"(1[89]|20)\d\d", cell) for cell in mine)
    years &= not any(re.match(r"(1[6-9]|2[0-3])\d\d\b", cell) for cell in rest)
    known = all(labels) and re.fullmatch(_CORNER, corner)
    run = years and int(max(mine)) - int(min(mine)) < 9 * len(js)
    run |= odd and coarse and mine[:2] == ["1", "2"]
    if top[1:] and (run or years and odd or known and (odd or coarse)):
        return True
    if known or years or odd and top[2:] or coarse and (counting or whole and top[2:]):
        text.doubts.append(f"line {i} is read as data. If headings, pass columns=.")
    return False
