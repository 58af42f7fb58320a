"""Synthetic holiday lists in the Cabinet Office's layout, made from the `holidays` package."""

from datetime import date

import holidays

import kisetsu

HEADER = "国民の祝日・休日月日,国民の祝日・休日名称\r\n"
# 2021 as the law had it before the Olympic Games were put off.
BEFORE_THE_MOVE = {
    **dict.fromkeys([date(2021, 7, 22), date(2021, 7, 23), date(2021, 8, 8), date(2021, 8, 9)]),
    date(2021, 7, 19): "海の日",
    date(2021, 8, 11): "山の日",
    date(2021, 10, 11): "スポーツの日",
}


def official_list(first=2018, last=2027, changes=None):
    """`changes` maps a date to its name, or to None to leave it out."""
    days = dict(holidays.JP(years=range(first, last + 1), language="ja")) | (changes or {})
    names = {
        day: "休日" if name in ("振替休日", "国民の休日") else name for day, name in days.items()
    }
    rows = (f"{d.year}/{d.month}/{d.day},{name}\r\n" for d, name in sorted(names.items()) if name)
    return (HEADER + "".join(rows)).encode("cp932")


def store_list(folder, content, **how):
    (folder / "list.csv").write_bytes(content)
    return kisetsu.editions.update(file=folder / "list.csv", **how)


def store_old_2021(folder):
    return store_list(folder, official_list(last=2021, changes=BEFORE_THE_MOVE))
