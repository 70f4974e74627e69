"""Finds a unit of time in a header, where "h", "d", "s" and "min" are more often symbols or words."""

import re
from collections.abc import Sequence

from ..common import units

_NAME = re.compile(
    r"(?i:(?<![a-z])(time|elapsed|duration|age|temps|dur[ée]e|tiempo|tempo|tijd|tid|czas)(?![a-z])|zeit|dauer|время)"
    r"|(?<=[a-z])Time|^t(?![^\W_])|时间|時間|历时|歷時|経過|시간"
)
# Spellings that mean a unit only in the header of a time.
_SPELLINGS = {
    "s": "sek sekunde sekunden seconde secondes seg segundo segundos secondi с сек 秒 초",
    "min": "minuten minuto minutos minuti мин 分 分钟 分鐘 분",
    "h": "std stunde stunden heure heures hora horas ore uur uren ч час часы часов 小时 小時 时 時 時間 시간",
    "d": "dy dys tag tage tagen j jour jours dia dias día días giorno giorni dag dagen dagar dni "
    "сут сутки суток дн дни дней 天 日 일",
    "week": "w woche wochen semaine semaines semana semanas settimane weken нед недели 周 週 주",
    "month": "mon monat monate monaten mois mes meses mesi maanden мес месяцы 月 个月 個月 ヶ月 개월",
    "yr": "a y jahr jahre jahren an ans année années año años ano anos anni jaar jaren год годы лет 年 년",
}
_BY_SPELLING = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_PLURAL = r"(seconds|secs|minutes|mins|hours|hrs|days|weeks|wks|months|years|yrs)(?![a-z])"
_NAMES_ITSELF = re.compile(rf"((no\.?|number) of |total |test |creep )?{_PLURAL}.*|hour|day|week|month|year", re.I)
_LAST_WORD = re.compile(r"(.+?)(?:\s+(?:in|en)\s+|[\s_,;:/-]+|(?<=[a-z])(?=[A-Z][a-z]{2}))([^\W\d_]+)\.?")
_AMOUNT = re.compile(r"(?<![^\W_])[\d.,]+[\s_-]*$")
_CLOCK_FIELD = r"(d{1,2}|h{1,4}|hrs?|m{1,2}|min|s{1,2}|sec)"
CLOCK_FORMAT = re.compile(rf"(?<![a-z]){_CLOCK_FIELD}\]?(:{_CLOCK_FIELD})+(?![a-z])", re.I)
"""Matches "h:mm:ss", "mm:ss" and the like."""


def split_off(text: str) -> tuple[str, str] | None:
    """Return the name and unit in "Time, days", "time_min" or "Zeit in Tagen", or None for any other header."""
    match = _LAST_WORD.fullmatch(text)
    if not match or not _NAME.search(match[1]) or _AMOUNT.search(match[1]) or CLOCK_FORMAT.search(text):
        return None
    unit = _unit(match[2])
    return (match[1], unit) if unit else None


def in_titles(titles: Sequence[str]) -> str | None:
    """Return the unit of time that a column's header cells state, or None if they state none."""
    is_of_time = any(map(_NAME.search, titles))
    for position, title in enumerate(titles):
        if is_of_time and (unit := _in_title(CLOCK_FORMAT.sub("", title), is_first=position == 0)):
            return unit
    for title in titles:
        if _NAMES_ITSELF.fullmatch(title):
            return next(filter(units.is_time, re.findall("[A-Za-z]+", title)), None)
    brackets = (each for title in titles for each in re.findall(r"[\[(]([^\[\]()]*)[\])]", title))
    return next((each.strip() for each in brackets if re.fullmatch(_PLURAL, each.strip(), re.I)), None)


def _in_title(title: str, *, is_first: bool) -> str | None:
    """Return the unit in a part of the title that stands alone, or else one that is written out in full."""
    parts = re.split(r"[\[\](){}<>,;]", title)[is_first:]
    words = [
        word[0]
        for word in re.finditer(r"[^\W\d_]{3,}", title)
        if word[0].lower() not in ("min", "tag", "std", "mon") and not _AMOUNT.search(title[: word.start()])
    ]
    alone = [re.sub(r"^(in|en) ", "", part.strip(" .")) for part in parts]
    return next(filter(None, map(_unit, [*alone, *words])), None)


def _unit(word: str) -> str | None:
    if units.is_time(word):
        return word
    return None if word == "A" else _BY_SPELLING.get(word.lower())  # "A" is a channel
