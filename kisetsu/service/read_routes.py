"""Show what is understood of an uploaded file."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response

from kisetsu.service.adjust_job import describe_upload
from kisetsu.service.bodies import Upload
from kisetsu.service.replies import reply

router = APIRouter(prefix="/v1", tags=["adjustment"])


@router.post("/read")
async def read(request: Request, body: Upload) -> Response:
    """The periods, series and notes that `/v1/adjust` would find in a file."""
    with request.app.state.workers.take() as worker:
        return reply(request, await worker.run(describe_upload, body))
