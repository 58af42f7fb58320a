import asyncio
import base64
import json
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import AsyncMock

import icalendar
import pytest

import kisetsu
from kisetsu.calendars import Holiday
from kisetsu.calendars.listing import holidays_text
from kisetsu.service import memory, replies
from tests.support import data
from tests.support.lists import store_old_2021
from tests.support.server import WRITER, serving

DEFINITION = {
    "names": ["jp-holiday", "td2"],
    "span": "2018-01:2026-12",
    "window": "2018-01:2025-12",
}
QUERY = {"name": DEFINITION["names"], "span": DEFINITION["span"], "window": DEFINITION["window"]}
SERIES = data.synthetic(96, "2018-01")
DATA = {
    "periods": list(SERIES.index.astype(str)),
    "series": [{"name": "a", "values": SERIES.tolist()}],
}


@pytest.fixture(scope="module")
def http(tmp_path_factory):
    """For the tests that do not look into the store."""
    with serving(tmp_path_factory.mktemp("served")) as server:
        yield server.http


def test_health_engines_and_openapi(http):
    assert http.get("/healthz").json()["status"] == "ok"
    assert http.get("/v1/engines").json()[0]["name"] == "x12"
    schema = http.get("/openapi.json").json()
    assert {"/v1/holidays", "/v1/regressors", "/v1/sets/{set}/versions/{n}", "/v1/adjust"} <= set(
        schema["paths"]
    )
    assert "8,000,000 bytes" in schema["info"]["description"]


def test_csv_is_marked_for_excel(http):
    reply = http.get("/v1/holidays", params={"from": 2026, "format": "csv"})
    assert reply.content.startswith(
        "\ufeffdate,name,name_en,kind,projected\n2026-01-01,元日".encode()
    )
    assert reply.headers["content-type"] == "text/csv; charset=utf-8"


def test_icalendar(http):
    reply = http.get("/v1/holidays", params={"from": 2027, "to": 2028, "format": "ics"})
    events = icalendar.Calendar.from_ical(reply.content).walk("VEVENT")
    read = [(e["DTSTART"].dt, e["SUMMARY"], e["STATUS"] == "TENTATIVE") for e in events]
    assert read == [(h.date, h.name, h.projected) for h in kisetsu.Calendar().holidays(2027, 2028)]


def test_a_name_stays_text_in_icalendar():
    name = "創立;記念,\\" * 12
    day = kisetsu.Calendar().holidays(2026)[0].date
    text = holidays_text([Holiday(day, name, "a\r\nEND:VEVENT", "custom")], "ics")
    (event,) = icalendar.Calendar.from_ical(text).walk("VEVENT")
    assert event["SUMMARY"] == name
    assert text.count("\nEND:VEVENT") == 1
    assert max(len(line.encode()) for line in text.split("\r\n")) <= 75


def test_etags_follow_the_calendar(server, tmp_path):
    first = server.http.get("/v1/regressors", params=QUERY)
    held = {"If-None-Match": f'"other", W/{first.headers["etag"]}'}
    again = server.http.get("/v1/regressors", params=QUERY, headers=held)
    assert (again.status_code, again.content, first.headers["cache-control"]) == (
        304,
        b"",
        "no-cache",
    )
    store_old_2021(tmp_path)
    changed = server.http.get("/v1/regressors", params=QUERY, headers=held)
    assert changed.status_code == 200
    assert changed.json() != first.json()
    assert (
        server.http.get("/v1/regressors", params=QUERY | {"edition": "rules"}).json()
        == first.json()
    )


def test_only_a_numbered_version_is_cached_for_ever(http):
    statuses = [
        http.post("/v1/sets/iip", json=DEFINITION, headers=WRITER).status_code for _ in range(2)
    ]
    assert statuses == [201, 200]
    assert "immutable" in http.get("/v1/sets/iip/versions/1").headers["cache-control"]
    assert http.get("/v1/sets/iip/versions/latest").headers["cache-control"] == "no-cache"
    missing = http.get("/v1/sets/iip/versions/2")
    assert (missing.status_code, "cache-control" in missing.headers) == (404, False)


@pytest.mark.parametrize("header", [None, "Bearer wrong", "Bearer ", "Basic dG9rZW4=", "Bearer é"])
def test_a_write_needs_the_token(http, header):
    headers = {} if header is None else {"Authorization": header.strip().encode()}
    assert http.post("/v1/sets/locked", json=DEFINITION, headers=headers).status_code == 401
    assert http.get("/v1/sets", params={"name": "locked"}).json() == []


def test_writes_are_off_without_a_token(home):
    with serving(home, token="") as server:
        reply = server.http.post("/v1/sets/iip", json=DEFINITION, headers=WRITER)
    assert (reply.status_code, home.exists()) == (403, False)


def test_a_port_in_use_is_a_clear_error(server, cli):
    assert "cannot listen" in cli("serve", "--port", server.url.rsplit(":")[-1], code=2).stderr


def test_twenty_publishers_at_once(http):
    def publish(year):
        body = {"names": ["td7"], "span": f"2000-01:{year}-12"}
        return http.post("/v1/sets/crowd", json=body, headers=WRITER).json()

    with ThreadPoolExecutor(20) as pool:
        replies = list(pool.map(publish, range(2001, 2021)))
    assert sorted(reply["version"] for reply in replies) == list(range(1, 21))
    for years, reply in enumerate(replies, 2):
        assert len(http.get(f"/v1/sets/crowd/versions/{reply['version']}").json()) == 12 * years


def test_a_request_cannot_make_the_server_read_a_file(http, tmp_path):
    path = tmp_path / "private.csv"
    path.write_text("period,hidden\n2018-01,1\n", encoding="ascii")
    name = f"file:{path}:other"
    replies = [
        http.get("/v1/regressors", params={"name": name, "span": "2018-01:2018-01"}),
        http.post("/v1/regressors", json={"names": [name], "span": "2018-01:2018-01"}),
        http.post("/v1/adjust", json=DATA | {"regressors": [name]}),
    ]
    assert [(r.status_code, "unknown regressor" in r.text) for r in replies] == [(422, True)] * 3
    assert http.post("/v1/adjust", json=DATA | {"spec": str(path)}).status_code == 422


@pytest.mark.parametrize(
    ("route", "body", "message"),
    [
        ("regressors", {"names": ["td2"], "span": "1000-01:2000-12"}, "limit of 151 years"),
        (
            "regressors",
            DEFINITION | {"names": [{"name": "td2", "window": "0001-01:9999-12"}]},
            "151",
        ),
        ("regressors", DEFINITION | {"names": ["td2"] * 65}, "limit of 64"),
        (
            "regressors",
            DEFINITION | {"names": [{"dates": ["2020-01-01"] * 2001}]},
            "limit of 2,000",
        ),
        ("regressors", DEFINITION | {"calendar": {"add": [{}] * 51}}, "limit of 50"),
        (
            "adjust",
            {
                "periods": ["2020-01"],
                "series": [{"name": str(i), "values": [1]} for i in range(1001)],
            },
            "limit of 1,000",
        ),
        ("adjust", DATA | {"spec": {"version": 1, "regressors": ["td2"] * 65}}, "limit of 64"),
        ("adjust", DATA | {"periods": DATA["periods"][1:]}, "96 values for 95 periods"),
        ("adjust", DATA | {"presets": "meti"}, "presets"),
        ("adjust", DATA | {"preset": "x11", "outliers": "ao"}, "needs a regARIMA model"),
        ("adjust", {"file": "***"}, "not base64"),
        ("adjust", {}, "give the data"),
    ],
)
def test_limits_and_bad_bodies(http, route, body, message):
    reply = http.post(f"/v1/{route}", json=body)
    assert (reply.status_code, message in reply.json()["detail"]) == (422, True), reply.text


def test_too_many_values_in_an_upload(http):
    table = data.synthetic(300).to_frame().iloc[:, [0] * 900].set_axis(range(900), axis=1).round()
    reply = http.post(
        "/v1/adjust", json={"file": base64.b64encode(table.to_csv().encode()).decode()}
    )
    assert "270,000 values are over" in reply.json()["detail"]


@pytest.mark.parametrize("is_declared", [True, False])
def test_a_large_body_is_refused(http, is_declared):
    body = b" " * 8_000_001
    headers = {"Content-Type": "application/json"}
    reply = http.post("/v1/adjust", content=body if is_declared else iter([body]), headers=headers)
    assert reply.status_code == 413


def test_csv_does_not_drop_a_failed_series_unasked(http):
    body = DATA | {
        "series": [*DATA["series"], {"name": "zero", "values": [0] * 96}],
        "preset": "x11",
    }
    assert http.post("/v1/adjust", json=body).json()["failures"][0]["name"] == "zero"
    refused = http.post("/v1/adjust", json=body | {"format": "csv"})
    assert (refused.status_code, "series 'zero': 2018-01 is 0" in refused.text) == (422, True)
    assert (
        len(
            http.post(
                "/v1/adjust", json=body | {"format": "csv", "skip_failures": True}
            ).text.splitlines()
        )
        == 97
    )


BUSY_ENGINE = """
import os, pathlib, time
from kisetsu.plugins import Capabilities, EngineOptions, hookimpl

class Engine:
    name, description, options = "busy", "Spins for a minute, or dies", EngineOptions
    capabilities = Capabilities()

    def adjust(self, request):
        if request.transform == "none":
            os._exit(1)
        pathlib.Path(__file__).with_name("started").touch()
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            pass

@hookimpl
def kisetsu_engines():
    return [Engine()]
"""


def test_a_long_adjustment_stalls_no_read_fills_its_slot_and_is_stopped(home, tmp_path):
    site = data.install_plugins(tmp_path, busy=BUSY_ENGINE)
    prelude = "from kisetsu.service import limits; limits.ADJUSTMENT_SECONDS = 8"
    with (
        serving(home, "--jobs", "1", prelude=prelude, PYTHONPATH=str(site)) as server,
        ThreadPoolExecutor() as pool,
    ):
        long = pool.submit(server.http.post, "/v1/adjust", json=DATA | {"engine": "busy"})
        while not (site / "started").exists() and not long.done():
            assert server.http.get("/healthz").status_code == 200
        assert server.http.get("/v1/regressors", params=QUERY).status_code == 200
        second = server.http.post("/v1/adjust", json=DATA)
        assert not long.done()
        assert (second.status_code, second.headers["retry-after"]) == (503, "2")
        assert "limit of 8 seconds" in long.result().json()["detail"]

        died = server.http.post("/v1/adjust", json=DATA | {"engine": "busy", "transform": "none"})
        assert died.status_code == 503
        assert "unknown preset" in server.http.post("/v1/adjust", json=DATA | {"preset": "?"}).text


def test_odd_json_gets_no_server_error(http):
    headers = {"Content-Type": "application/json"}
    bodies = [
        b"[" * 100_000,
        b'{"names": ["\\ud800"], "span": NaN}',
        b"\xff\xfe",
        json.dumps(DEFINITION | {"names": [{"name": "\ud800", "\ud800": 1}]}).encode(),
        json.dumps(
            DEFINITION
            | {
                "names": [
                    {"name": "\ud800", "effect": "other", "start": "2018-01", "values": [1] * 108}
                ]
            }
        ).encode(),
        json.dumps(
            DEFINITION
            | {
                "names": [
                    {
                        "name": "a",
                        "effect": "other",
                        "start": "2018-01",
                        "values": [1e308] * 108,
                        "center": "mean",
                    }
                ]
            }
        ).encode(),
        json.dumps(
            DEFINITION
            | {"calendar": {"edition": {"number": 10**30, "days": [["\ud800", "2020-01-01"]]}}}
        ).encode(),
        json.dumps(
            DEFINITION
            | {"calendar": {"edition": {"number": 10**30, "days": [["a", "2020-01-01"]]}}}
        ).encode(),
        json.dumps(
            DEFINITION
            | {"calendar": {"add": [{"name": "a", "name_en": "\ud800", "date": "01-05"}]}}
        ).encode(),
        json.dumps(
            DEFINITION
            | {"calendar": {"add": [{"name": "a", "date": "01-05", "first_year": 10**30}]}}
        ).encode(),
    ]
    for route in ("/v1/regressors", "/v1/sets/odd"):
        for body in bodies:
            reply = http.post(route, content=body, headers=headers | WRITER)
            assert 400 <= reply.status_code < 500, (route, body[-120:], reply.text[:200])


def test_remembered_answers_are_dropped_oldest_first(monkeypatch):
    made = []

    async def route(scope, receive, send):
        made.append(scope["query_string"])
        scope["state"]["content"] = replies.content("x" * 10_000)

    async def ask(queries):
        for query in queries:
            scope = {"type": "http", "method": "GET", "path": "/v1/holidays", "headers": []}
            await remembering(scope | {"query_string": query}, None, AsyncMock())

    monkeypatch.setattr(memory, "_MOST_BYTES", 25_000)
    remembering = memory.Memory(route)
    with ThreadPoolExecutor() as pool:  # the browser's tests keep this thread's event loop busy
        pool.submit(asyncio.run, ask([b"a", b"b", b"a", b"c", b"a", b"b"])).result()
    assert made == [b"a", b"b", b"c", b"b"]
