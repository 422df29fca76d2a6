"""Repeats the requests that a busy server refuses with HTTP 429.

MLflow's own retries are off, because they would also wait for a server that is down or hangs. Its
errors can hide the status, so the requests are repeated one level down. A refused request was not
carried out, so repeating it doubles nothing.
"""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from requests import PreparedRequest, Response
from requests.adapters import HTTPAdapter
from requests.exceptions import RetryError
from requests.utils import rewind_body

_WAITS = (0.1, 0.2, 0.4, 0.8, 1.5, 2, 3, 4, 4, 4)  # seconds


@contextmanager
def retrying_refused_requests() -> Iterator[None]:
    """This affects the whole process, so it is for the tracking process only."""
    send = HTTPAdapter.send

    def send_and_retry(adapter: HTTPAdapter, request: PreparedRequest, **options: Any) -> Response:
        for wait in _WAITS:
            try:
                response = send(adapter, request, **options)
                if response.status_code != 429:
                    return response
                response.close()
            except RetryError as error:  # how a request for artifacts fails
                if "too many 429" not in str(error):
                    raise
            time.sleep(wait * random.uniform(0.75, 1.25))  # so that sweeps do not return together
            if hasattr(request.body, "seek"):  # a file that is being uploaded
                rewind_body(request)
        return send(adapter, request, **options)

    HTTPAdapter.send = send_and_retry  # type: ignore[assignment]
    try:
        yield
    finally:
        HTTPAdapter.send = send  # type: ignore[method-assign]
