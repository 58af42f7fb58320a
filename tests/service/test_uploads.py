import base64
from urllib.parse import unquote

from pandas.testing import assert_frame_equal

import kisetsu
from tests.support import data
from tests.support.layouts import agency_workbook


def test_a_workbook_at_the_routes_and_the_client(server, tmp_path):
    series = data.synthetic(48, "2018-01").round(1)
    (book := tmp_path / "book.xlsx").write_bytes(agency_workbook(series))
    body = {"file": base64.b64encode(book.read_bytes()).decode(), "engine": "monthly-means"}
    refusal = server.http.post("/v1/adjust", json=body)
    assert refusal.status_code == 422
    assert refusal.json().items() >= {"option": "sheet", "choices": ["生産", "出荷 "]}.items()

    body |= {"reading": {"sheet": "生産"}, "pick": ["鉱工業"]}
    answer = server.http.post("/v1/adjust", json=body).json()
    assert [one["components"]["original"] for one in answer["series"]] == [series.tolist()]
    assert answer["labels"] == {"007": "鉱工業"} and "2021-12" in answer["notes"][-1]
    as_csv = server.http.post("/v1/adjust", json=body | {"format": "csv"})
    assert "合成データ" in unquote(as_csv.headers["Kisetsu-Notes"])

    with kisetsu.Client(server.url) as client:
        remote, local = client.read(book, "生産"), kisetsu.read(book, "生産")
    assert_frame_equal(remote, local)
    assert remote.attrs == local.attrs
